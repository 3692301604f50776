// SPDX-License-Identifier: GPL-2.0
#include "policy/resolve.h"

#include "policy/delivery.h"
#include "policy/expand.h"
#include "policy/imposed.h"
#include "policy/local.h"

/* A SID with a NEXT-CSID flavour ends in an argument of zeros. */
static bool might_compress(const struct model *m, const struct segment *seg)
{
	return m->node.compress && !seg->sid.addr.s6_addr16[7];
}

bool resolve_check_depth(const struct model *m, const struct seglist *list, struct err *err)
{
	uint32_t least = list->count;

	for (uint32_t i = 0; list->plane == PLANE_SRV6 && i < list->count; i++)
		least -= might_compress(m, &list->segs[i]);
	if (least <= m->node.msd)
		return true;
	return fail(err, ERR_TOO_DEEP, "segment \"%s\" is beyond the node's MSD of %u",
		    segment_str(&list->segs[m->node.msd]), m->node.msd);
}

bool resolve_check_psid(const struct sid *sid, const struct sid *psid, struct err *err)
{
	if (sid_equal(sid, psid))
		return fail(err, ERR_BAD_PSID, "Path Segment \"%s\" cannot also be a segment",
			    sid_str(psid));
	return true;
}

static bool unknown_nai(const struct segment *seg, struct err *err)
{
	return fail(err, ERR_UNKNOWN_NAI, "the SR database has no SID for %s", nai_str(&seg->nai));
}

static bool resolve_srv6(const struct model *m, const struct seglist *list, struct resolved *out,
			 struct err *err)
{
	for (uint32_t i = 0; i < list->count; i++) {
		const struct segment *seg = &list->segs[i];
		const struct srdb_entry *entry;
		bool known;

		if (seg->nai.type)
			entry = srdb_find(&m->srdb, &seg->nai);
		else
			entry = srdb_find_sid(&m->srdb, &seg->sid);
		known = entry && entry->spec.srv6.kind;
		if (!seg->sid.kind && !known)
			return unknown_nai(seg, err);
		out->sids[i] = seg->sid.kind ? seg->sid : entry->spec.srv6;
		if (seg->verify && !(known && sid_equal(&entry->spec.srv6, &out->sids[i])))
			return fail(err, ERR_UNVERIFIED, "the SR database does not confirm %s",
				    segment_str(seg));
		if (list->psid.kind && !resolve_check_psid(&out->sids[i], &list->psid, err))
			return false;
		out->known[i] = delivery_know(m, seg, &out->sids[i]);
	}
	return true;
}

bool resolve_index(const struct srdb_entry *reader, uint32_t index, uint32_t *label,
		   struct err *err)
{
	if (!reader)
		return srdb_srgb_label(NULL, "the router before it", index, label, err);
	return srdb_srgb_label(&reader->spec.srgb, nai_str(&reader->spec.nai), index, label, err);
}

bool resolve_prefix_sid(const struct srdb *db, const struct srdb_entry *target,
			const struct srdb_entry *reader, uint32_t *label, uint32_t *count,
			struct err *err)
{
	const enum penultimate penultimate = target->spec.penultimate;

	*count = 1;
	if (reader != srdb_far_end(db, target) || penultimate == PENULTIMATE_KEEP)
		return resolve_index(reader, target->spec.mpls.value, label, err);
	*label = target->local.family == AF_INET ? LABEL_IPV4_NULL : LABEL_IPV6_NULL;
	*count = penultimate == PENULTIMATE_EXPLICIT_NULL;
	return true;
}

/* An adjacency's index counts from the SRLB of the node that owns it. */
static bool adjacency_label(const struct model *m, const struct segment *seg,
			    const struct srdb_entry *reader, bool first, struct sid *sid,
			    struct err *err)
{
	const struct addr near = addr_make(nai_family(seg->nai.type), seg->nai.local);
	const struct srdb_entry *owner = srdb_find_router(&m->srdb, &near) ?: reader;
	const struct label_range *srlb = owner ? &owner->spec.srlb : NULL;

	if (first && m->node.srlb.first)
		srlb = &m->node.srlb;
	sid->kind = SID_LABEL;
	return srdb_srlb_label(srlb, addr_str(&near), sid->value, &sid->value, err);
}

/*
 * Resolves one SR-MPLS segment (RFC 8664 section 5.2.2). @reader is the router at which the
 * segment before it ends.
 */
static bool resolve_label(const struct model *m, const struct segment *seg,
			  const struct srdb_entry *reader, bool first, struct sid *sid,
			  const struct srdb_entry **entry, struct err *err)
{
	*entry = seg->nai.type ? srdb_find(&m->srdb, &seg->nai) : NULL;
	*sid = seg->sid;
	if (!sid->kind) {
		if (!*entry || !(*entry)->spec.mpls.kind)
			return unknown_nai(seg, err);
		*sid = (*entry)->spec.mpls;
	}
	if (sid->kind == SID_LABEL) {
		const struct label_range *srgb = NULL;

		if (first)
			srgb = &m->node.srgb;
		else if (reader)
			srgb = &reader->spec.srgb;
		if (srgb && range_has(srgb, sid->value))
			*entry = srdb_find_index(&m->srdb, sid->value - srgb->first);
		return true;
	}
	if (nai_is_adjacency(seg->nai.type))
		return adjacency_label(m, seg, reader, first, sid, err);

	*entry = srdb_find_index(&m->srdb, sid->value);
	if (!*entry)
		return fail(err, ERR_UNKNOWN_SID, "the SR database has no SID of index %u",
			    sid->value);
	if (first)
		return true;
	sid->kind = SID_LABEL;
	return resolve_index(reader, sid->value, &sid->value, err);
}

static bool resolve_mpls(const struct model *m, const struct seglist *list, struct resolved *out,
			 struct err *err)
{
	const struct srdb_entry *reader = NULL, *entry;

	for (uint32_t i = 0; i < list->count; i++) {
		const struct segment *seg = &list->segs[i];

		/* The forwarder of a function reads the next label too, so @reader stays. */
		if (seg->nai.type == NAI_FUNCTION) {
			out->sids[i] = seg->sid;
			continue;
		}
		if (!resolve_label(m, seg, reader, i == 0, &out->sids[i], &entry, err))
			return false;
		reader = entry ? srdb_far_end(&m->srdb, entry) : NULL;
		if (!entry && nai_is_adjacency(seg->nai.type)) {
			const struct addr far =
				addr_make(nai_family(seg->nai.type), seg->nai.remote);

			reader = srdb_find_router(&m->srdb, &far);
		}
	}
	return true;
}

/* PSP acts only where Segments Left becomes 0, which is after the last SID of the last entry but one. */
static bool check_psp(const struct model *m, const struct resolved *out, struct err *err)
{
	uint32_t i = out->list.count;
	struct wire_list before;

	if (!out->list.psid.kind || !out->wire.pops_srh)
		return true;
	do
		csid_pack(out->known, i--, m->node.compress, &before);
	while (before.count >= out->wire.count);
	return fail(err, local_sid_find(m, &out->sids[i]) ? ERR_BAD_PSID : ERR_PSID_RULES,
		    "segment \"%s\" pops the SRH (PSP), which would lose the Path Segment",
		    sid_str(&out->sids[i]));
}

/* Depth counts what goes on the wire, but for a service SID and the Path Segment. */
static bool compress(const struct model *m, const struct path_spec *spec, struct resolved *out,
		     struct err *err)
{
	csid_pack(out->known, out->count, m->node.compress, &out->wire);
	if (out->wire.count > m->node.msd)
		return fail(err, ERR_TOO_DEEP,
			    "the list takes %u entries, which is beyond the node's MSD of %u",
			    out->wire.count, m->node.msd);
	if (spec_service(spec))
		delivery_add_service(m, spec_service(spec), out);
	return check_psp(m, out, err);
}

bool resolve_list(struct model *m, const struct path_spec *spec, uint32_t i, struct resolved *out,
		  struct err *err)
{
	struct seglist *list = &out->list;

	*list = spec->lists[i];
	if (spec->chain && !chain_expand(m, spec, list, out->buf, err))
		return false;
	out->count = list->count;
	out->needs_service = false;
	if (!list->count)
		return fail(err, ERR_NO_ROUTE, "the segment list is empty");
	if (!list->weight)
		return fail(err, ERR_NO_ROUTE, "the segment list has weight 0");
	if (!(list->plane == PLANE_SRV6 ? m->node.srv6 : m->node.mpls))
		return fail(err, ERR_NO_ROUTE, "%s is turned off on this node",
			    plane_name(list->plane));
	if (!resolve_check_depth(m, list, err))
		return false;
	if (list->plane == PLANE_MPLS)
		return resolve_mpls(m, list, out, err);
	if (!resolve_srv6(m, list, out, err) || !compress(m, spec, out, err))
		return false;
	if (list->psid.kind && !imposed_check_value(m, &list->psid, err))
		return false;
	for (uint32_t n = 0; n < out->count; n++)
		if (!imposed_check_segment(m, &out->sids[n], err))
			return false;
	return delivery_check(m, spec, out, err);
}
