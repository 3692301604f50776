// SPDX-License-Identifier: GPL-2.0
#include "policy/pack.h"

#define MORE 0x80

/*
 * A number has seven bits to an octet, the lowest first. Reading one above @max fails the
 * record.
 */
uint32_t pack_number(struct packer *p, uint32_t value, uint32_t max)
{
	uint32_t rest = value, shift = 0;
	uint8_t octet;

	if (p->wr.buf) {
		for (; rest >= MORE; rest >>= 7)
			wr_u8(&p->wr, rest | MORE);
		wr_u8(&p->wr, rest);
		return value;
	}
	value = 0;
	do {
		octet = p->rd.left ? rd_u8(&p->rd) : 0;
		value |= (uint32_t)(octet & ~MORE) << shift;
		shift += 7;
	} while (octet & MORE && shift < 32);
	if (value <= max)
		return value;
	rd_skip(&p->rd, SIZE_MAX);
	return 0;
}

#define PACK_UP_TO(p, field, max) ((field) = pack_number(p, field, max))

static void pack_bytes(struct packer *p, void *bytes, size_t len)
{
	if (p->wr.buf)
		wr_bytes(&p->wr, bytes, len);
	else
		rd_bytes(&p->rd, bytes, len);
}

struct addr pack_addr(struct packer *p, struct addr addr)
{
	PACK(p, addr.family);
	if (addr.family)
		pack_bytes(p, addr.bytes, addr_size(&addr));
	return addr;
}

struct sid pack_sid(struct packer *p, struct sid sid)
{
	PACK_UP_TO(p, sid.kind, SID_INDEX);
	if (sid.kind == SID_SRV6)
		pack_bytes(p, &sid.addr, sizeof(sid.addr));
	else if (sid.kind)
		PACK(p, sid.value);
	return sid;
}

const char *pack_name(struct packer *p, const char *name, char *buf)
{
	const uint32_t len = pack_number(p, strlen(name ?: ""), NAME_STRLEN - 1);

	if (p->wr.buf) {
		wr_bytes(&p->wr, name ?: "", len);
		return name;
	}
	rd_bytes(&p->rd, buf, len);
	buf[len] = '\0';
	return len ? buf : NULL;
}

static void pack_nai(struct packer *p, struct nai *nai)
{
	PACK_UP_TO(p, nai->type, NAI_FUNCTION);
	if (!nai->type)
		return;
	pack_bytes(p, nai->local, family_size(nai_family(nai->type)));
	if (nai_is_adjacency(nai->type))
		pack_bytes(p, nai->remote, family_size(nai_family(nai->type)));
	PACK(p, nai->local_id);
	PACK(p, nai->remote_id);
}

static void pack_range(struct packer *p, struct label_range *range)
{
	PACK(p, range->first);
	PACK(p, range->last);
}

struct srdb_spec pack_srdb(struct packer *p, struct srdb_spec spec)
{
	pack_nai(p, &spec.nai);
	spec.router = pack_addr(p, spec.router);
	spec.neighbor = pack_addr(p, spec.neighbor);
	pack_range(p, &spec.srgb);
	pack_range(p, &spec.srlb);
	spec.mpls = pack_sid(p, spec.mpls);
	spec.srv6 = pack_sid(p, spec.srv6);
	PACK(p, spec.behavior);
	PACK_UP_TO(p, spec.penultimate, PENULTIMATE_EXPLICIT_NULL);
	return spec;
}

/* When writing, copies @items into @buf. When reading, clears @buf. Returns @buf. */
static void *fill(const struct packer *p, void *buf, const void *items, size_t size)
{
	if (p->wr.buf && items)
		return memmove(buf, items, size);
	return memset(buf, 0, size);
}

static void pack_list(struct packer *p, struct seglist *list, struct segment *segs)
{
	PACK_UP_TO(p, list->plane, PLANE_MPLS);
	PACK(p, list->id);
	PACK(p, list->weight);
	PACK_UP_TO(p, list->count, MAX_LIST_SEGMENTS);
	list->psid = pack_sid(p, list->psid);
	list->segs = fill(p, segs, list->segs, list->count * sizeof(*segs));
	for (struct segment *seg = segs; seg < segs + list->count; seg++) {
		seg->sid = pack_sid(p, seg->sid);
		pack_nai(p, &seg->nai);
		PACK(p, seg->behavior);
		PACK(p, seg->loose);
		PACK(p, seg->verify);
		PACK(p, seg->has_structure);
		if (seg->has_structure)
			pack_bytes(p, &seg->structure, sizeof(seg->structure));
	}
}

static void pack_constraints(struct packer *p, struct constraints *c)
{
	PACK(p, c->has_bandwidth);
	PACK(p, c->has_affinities);
	pack_bytes(p, &c->bandwidth, sizeof(c->bandwidth));
	PACK(p, c->exclude_any);
	PACK(p, c->include_any);
	PACK(p, c->include_all);
	PACK_UP_TO(p, c->nmetrics, MAX_METRICS);
	for (struct metric *m = c->metrics; m < c->metrics + c->nmetrics; m++) {
		PACK(p, m->type);
		PACK(p, m->bound);
		PACK(p, m->computed);
		pack_bytes(p, &m->value, sizeof(m->value));
	}
}

static void pack_protection(struct packer *p, struct protection_buf *buf)
{
	struct protection *prot = &buf->protection;

	PACK(p, prot->always_active);
	PACK(p, prot->service_is_id);
	prot->primary = pack_addr(p, prot->primary);
	prot->service = pack_sid(p, prot->service);
	PACK_UP_TO(p, prot->nfecs, MAX_FECS);
	PACK_UP_TO(p, prot->nifaces, MAX_IMPORT_IFACES);
	prot->fecs = fill(p, buf->fecs, prot->fecs, prot->nfecs * sizeof(*buf->fecs));
	prot->ifaces = fill(p, buf->ifaces, prot->ifaces, prot->nifaces * sizeof(*buf->ifaces));
	for (struct fec *fec = buf->fecs; fec < buf->fecs + prot->nfecs; fec++) {
		fec->prefix.addr = pack_addr(p, fec->prefix.addr);
		PACK_UP_TO(p, fec->prefix.len, 128);
		PACK(p, fec->has_network);
		PACK(p, fec->network);
	}
	for (struct iface_ref *ref = buf->ifaces; ref < buf->ifaces + prot->nifaces; ref++) {
		pack_bytes(p, ref->name, sizeof(ref->name) - 1);
		PACK(p, ref->ifindex);
		ref->addr = pack_addr(p, ref->addr);
	}
}

static void pack_chain(struct packer *p, struct chain *chain)
{
	PACK_UP_TO(p, chain->form, FORMS - 1);
	PACK_UP_TO(p, chain->functions.count, MAX_CHAIN_FUNCTIONS);
	for (uint32_t i = 0; i < chain->functions.count; i++)
		PACK(p, chain->functions.ids[i]);
}

static void pack_pair(struct packer *p, struct pair_spec *pair)
{
	pair->source = pack_addr(p, pair->source);
	pair->headend = pack_addr(p, pair->headend);
	PACK(p, pair->id);
	PACK(p, pair->reverse);
	PACK(p, pair->co_routed);
}

static void pack_identity(struct packer *p, struct unpacked_spec *buf)
{
	struct path_spec *spec = &buf->spec;

	PACK(p, spec->key.color);
	spec->key.endpoint = pack_addr(p, spec->key.endpoint);
	PACK(p, spec->key.traffic);
	PACK(p, spec->key.tail);
	PACK(p, spec->id.origin);
	PACK(p, spec->id.asn);
	pack_bytes(p, &spec->id.node, sizeof(spec->id.node));
	PACK(p, spec->id.discriminator);
	spec->name = pack_name(p, spec->name, buf->names[0]) ?: "";
	spec->policy_name = pack_name(p, spec->policy_name, buf->names[1]);
	spec->alias = pack_name(p, spec->alias, buf->names[2]);
}

static void pack_options(struct packer *p, struct path_spec *spec)
{
	PACK(p, spec->preference);
	PACK_UP_TO(p, spec->plane, PLANE_MPLS);
	PACK_UP_TO(p, spec->bsid_mode, SID_AUTO);
	spec->bsid = pack_sid(p, spec->bsid);
	PACK_UP_TO(p, spec->psid_mode, SID_AUTO);
	spec->psid = pack_sid(p, spec->psid);
	PACK_UP_TO(p, spec->probe, PROBE_LIVENESS);
	PACK_UP_TO(p, spec->enlp, ENLP_NONE);
	PACK(p, spec->priority);
	PACK(p, spec->reduced);
	PACK(p, spec->secondary);
	PACK(p, spec->drop_upon_invalid);
	PACK(p, spec->dynamic);
	PACK(p, spec->delegate);
}

/* Packs whether an optional @part is present. Returns NULL if not, or else @buf after fill(). */
static void *pack_optional(struct packer *p, const void *part, void *buf, size_t size)
{
	if (!pack_number(p, !!part, 1))
		return NULL;
	return fill(p, buf, part, size);
}

void pack_spec(struct packer *p, struct unpacked_spec *buf)
{
	struct path_spec *spec = &buf->spec;

	pack_identity(p, buf);
	pack_options(p, spec);
	PACK_UP_TO(p, spec->nlists, MAX_PATH_LISTS);
	spec->lists = fill(p, buf->lists, spec->lists, spec->nlists * sizeof(*buf->lists));
	for (uint32_t i = 0; i < spec->nlists; i++)
		pack_list(p, &buf->lists[i], buf->segs[i]);
	spec->constraints =
		pack_optional(p, spec->constraints, &buf->constraints, sizeof(buf->constraints));
	if (spec->constraints)
		pack_constraints(p, &buf->constraints);
	spec->protection = pack_optional(p, spec->protection, &buf->protection.protection,
					 sizeof(buf->protection.protection));
	if (spec->protection)
		pack_protection(p, &buf->protection);
	spec->chain = pack_optional(p, spec->chain, &buf->chain, sizeof(buf->chain));
	if (spec->chain)
		pack_chain(p, &buf->chain);
	spec->pair = pack_optional(p, spec->pair, &buf->pair, sizeof(buf->pair));
	if (spec->pair)
		pack_pair(p, &buf->pair);
	PACK(p, spec->exact_behaviors);
}
