// SPDX-License-Identifier: GPL-2.0
#include "policy/spec.h"

#include "policy/resolve.h"

static bool check_segment(const struct segment *seg, struct err *err)
{
	if (seg->sid.kind == SID_SRV6 && !in6_is_routable(&seg->sid.addr))
		return invalid(err, "\"%s\" cannot be a segment: it is not routable",
			       sid_str(&seg->sid));
	if (seg->sid.kind == SID_LABEL && seg->sid.value < LABEL_MIN_UNRESERVED &&
	    seg->sid.value != LABEL_IPV4_NULL && seg->sid.value != LABEL_IPV6_NULL)
		return fail(err, ERR_BAD_LABEL, "label \"%u\" is reserved", seg->sid.value);
	return true;
}

/*
 * Checks a list's Path Segment (draft-ietf-spring-srv6-path-segment-03 section 6, and
 * RFC 9545 section 2).
 */
static bool check_psid(const struct seglist *list, struct err *err)
{
	const struct sid *psid = &list->psid;

	if (sid_plane(psid) != list->plane)
		return fail(err, ERR_BAD_PSID, "Path Segment \"%s\" does not suit an %s path",
			    sid_str(psid), plane_name(list->plane));
	if ((psid->kind == SID_LABEL && psid->value < LABEL_MIN_UNRESERVED) ||
	    (psid->kind != SID_LABEL && IN6_IS_ADDR_UNSPECIFIED(&psid->addr)))
		return fail(err, ERR_BAD_PSID, "\"%s\" cannot be a Path Segment", sid_str(psid));
	for (uint32_t i = 0; list->plane == PLANE_SRV6 && i < list->count; i++)
		if (!resolve_check_psid(&list->segs[i].sid, psid, err))
			return false;
	return true;
}

static bool check_list(const struct model *m, const struct path_spec *spec,
		       const struct seglist *list, struct err *err)
{
	if (!list->count)
		return true;
	if (list->plane != spec->plane)
		return invalid(err, "a path cannot mix SRv6 and SR-MPLS");
	if (!resolve_check_depth(m, list, err))
		return false;
	for (uint32_t i = 0; i < list->count; i++) {
		if (!check_segment(&list->segs[i], err))
			return false;
		if (list->plane == PLANE_SRV6 && list->segs[i].behavior == BEHAVIOR_END_PSID)
			return fail(err, ERR_BAD_PSID, "Path Segment \"%s\" cannot be a segment",
				    sid_str(&list->segs[i].sid));
	}
	if (!list->psid.kind)
		return true;
	return check_psid(list, err);
}

static bool check_bsid(const struct path_spec *spec, struct err *err)
{
	const struct sid *bsid = &spec->bsid;

	if (sid_plane(bsid) != spec->plane)
		return fail(err, ERR_BAD_BSID, "binding SID \"%s\" does not suit an %s path",
			    sid_str(bsid), plane_name(spec->plane));
	if (bsid->kind == SID_LABEL && bsid->value < LABEL_MIN_UNRESERVED)
		return fail(err, ERR_BAD_LABEL, "label \"%u\" is reserved", bsid->value);
	if (bsid->kind == SID_SRV6 && !in6_is_routable(&bsid->addr))
		return fail(err, ERR_BAD_BSID, "\"%s\" cannot be a binding SID", sid_str(bsid));
	return true;
}

static bool check_service(const struct path_spec *spec, const struct sid *service, struct err *err)
{
	if (sid_plane(service) != spec->plane)
		return invalid(err, "service \"%s\" does not suit an %s path", sid_str(service),
			       plane_name(spec->plane));
	if (service->kind == SID_LABEL && service->value > LABEL_MAX)
		return invalid(err, "service ID \"%u\" does not fit a label", service->value);
	for (uint32_t i = 0; i < spec->nlists; i++)
		if (service->kind == SID_SRV6 && sid_equal(service, &spec->lists[i].psid))
			return fail(err, ERR_BAD_PSID, "Path Segment \"%s\" cannot be the service",
				    sid_str(service));
	return check_segment(&(struct segment){ .sid = *service }, err);
}

static bool check_protection(const struct path_spec *spec, struct err *err)
{
	const struct protection *p = spec->protection;

	if (!p->always_active && !p->primary.family)
		return invalid(err, "a backup path that is not always active needs its primary");
	if (!spec_service(spec))
		return true;
	return check_service(spec, spec_service(spec), err);
}

bool spec_check(const struct model *m, const struct path_spec *spec, struct err *err)
{
	if (spec->psid_mode == SID_GIVEN && sid_plane(&spec->psid) != spec->plane)
		return fail(err, ERR_BAD_PSID, "Path Segment \"%s\" does not suit an %s path",
			    sid_str(&spec->psid), plane_name(spec->plane));
	if (spec->key.tail)
		return true;
	for (uint32_t i = 0; i < spec->nlists; i++)
		if (!check_list(m, spec, &spec->lists[i], err))
			return false;
	if (spec->bsid_mode == SID_GIVEN && !check_bsid(spec, err))
		return false;
	if (!spec->protection)
		return true;
	return check_protection(spec, err);
}

struct functions spec_left_out(const struct path_spec *spec, const struct functions *wanted)
{
	const struct functions *placed = &spec->chain->functions;
	struct segment buf[MAX_CHAIN_FUNCTIONS];
	struct functions left_out = { 0 };

	for (uint32_t i = 0; i < placed->count; i++)
		buf[i] = segment_of_function(placed->ids[i]);
	if (form_is_compact(spec->chain->form))
		return functions_left_out(wanted,
					  &(struct seglist){ .count = placed->count, .segs = buf });
	for (uint32_t i = 0; i < spec->nlists && !left_out.count; i++)
		left_out = functions_left_out(wanted, &spec->lists[i]);
	return left_out;
}

static size_t string_size(const char *text)
{
	return text ? strlen(text) + 1 : 0;
}

static void *place(char **buf, const void *from, size_t size)
{
	void *at = *buf;

	if (!size)
		return NULL;
	*buf = mempcpy(at, from, size);
	return at;
}

struct path_spec *spec_copy(const struct path_spec *spec)
{
	const size_t constraints_size = spec->constraints ? sizeof(*spec->constraints) : 0;
	size_t size = sizeof(*spec) + spec->nlists * sizeof(*spec->lists) + constraints_size +
		      string_size(spec->name) + string_size(spec->policy_name) +
		      string_size(spec->alias);
	const size_t chain_size = spec->chain ? sizeof(*spec->chain) : 0;
	const size_t pair_size = spec->pair ? sizeof(*spec->pair) : 0;
	const struct protection *p = spec->protection;
	struct protection *protection;
	struct path_spec *copy;
	struct seglist *lists;
	char *buf;

	for (uint32_t i = 0; i < spec->nlists; i++)
		size += spec->lists[i].count * sizeof(struct segment);
	size += chain_size + pair_size;
	if (p)
		size += sizeof(*p) + p->nfecs * sizeof(*p->fecs) + p->nifaces * sizeof(*p->ifaces);
	copy = malloc(size);
	if (!copy)
		return NULL;

	/* The parts are placed in falling order of alignment, so none needs padding. */
	*copy = *spec;
	buf = (char *)(copy + 1);
	copy->lists = lists = place(&buf, spec->lists, spec->nlists * sizeof(*lists));
	copy->protection = protection = place(&buf, p, p ? sizeof(*p) : 0);
	if (protection) {
		protection->fecs = place(&buf, p->fecs, p->nfecs * sizeof(*p->fecs));
		protection->ifaces = place(&buf, p->ifaces, p->nifaces * sizeof(*p->ifaces));
	}
	for (uint32_t i = 0; lists && i < spec->nlists; i++)
		lists[i].segs = place(&buf, lists[i].segs, lists[i].count * sizeof(struct segment));
	copy->constraints = place(&buf, spec->constraints, constraints_size);
	copy->chain = place(&buf, spec->chain, chain_size);
	copy->pair = place(&buf, spec->pair, pair_size);
	copy->name = place(&buf, spec->name, string_size(spec->name));
	copy->policy_name = place(&buf, spec->policy_name, string_size(spec->policy_name));
	copy->alias = place(&buf, spec->alias, string_size(spec->alias));
	return copy;
}
