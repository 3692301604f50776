// SPDX-License-Identifier: GPL-2.0
#include "pcep/route.h"

enum subobject_type {
	SUBOBJECT_DRAFT_SR_ERO = 5,
	SUBOBJECT_DRAFT_SR_RRO = 6,
	SUBOBJECT_SR = 36,
	SUBOBJECT_SRV6 = 40,
};

#define SR_M 0x1
#define SR_C 0x2
#define SR_S 0x4
#define SR_F 0x8

#define SRV6_S 0x1
#define SRV6_F 0x2
#define SRV6_T 0x4
#define SRV6_V 0x8
#define SRV6_STRUCTURE_LEN 8

/* The early draft's function codes and SID types, by their number. */
static const uint16_t early_functions[] = { BEHAVIOR_UNKNOWN, BEHAVIOR_END, BEHAVIOR_END_DX6,
					    BEHAVIOR_END_DT6, BEHAVIOR_END_X };
static const enum nai_type early_nai_types[] = { NAI_NONE, NAI_IPV6_NODE, NAI_IPV6_ADJACENCY };

static size_t nai_len(enum nai_type type)
{
	const size_t end = family_size(nai_family(type)) + (nai_has_ids(type) ? 4 : 0);

	if (type == NAI_NONE)
		return 0;
	return nai_is_adjacency(type) ? 2 * end : end;
}

static void read_nai(struct rd *rd, enum nai_type type, struct nai *nai)
{
	const size_t size = family_size(nai_family(type));

	if (type == NAI_NONE)
		return;
	nai->type = type;
	rd_bytes(rd, nai->local, size);
	if (nai_has_ids(type))
		nai->local_id = rd_u32(rd);
	if (nai_is_adjacency(type))
		rd_bytes(rd, nai->remote, size);
	if (nai_has_ids(type))
		nai->remote_id = rd_u32(rd);
}

static void put_nai(struct wr *wr, const struct nai *nai)
{
	const size_t size = family_size(nai_family(nai->type));

	if (nai->type == NAI_NONE)
		return;
	wr_bytes(wr, nai->local, size);
	if (nai_has_ids(nai->type))
		wr_u32(wr, nai->local_id);
	if (nai_is_adjacency(nai->type))
		wr_bytes(wr, nai->remote, size);
	if (nai_has_ids(nai->type))
		wr_u32(wr, nai->remote_id);
}

bool pcep_hop_inconsistent(const struct pcep_hop *hop, struct pcep_fault *fault)
{
	return malformed(fault, "hop %u: length, NAI type %u and flags %#x do not agree",
			 hop->number, hop->nai_type, hop->flags);
}

/* RFC 8664 sections 5.2.1 and 5.3. With C set we still choose TC, S and TTL ourselves. */
static bool read_sr(struct pcep_hop *hop, bool draft, struct segment *seg, struct pcep_fault *fault)
{
	const bool has_sid = !(hop->flags & SR_S), has_nai = !(hop->flags & SR_F);

	if (!has_sid && !has_nai)
		return reject(fault,
			      hop->recorded ? PCEP_E_SR_RRO_EMPTY_HOP : PCEP_E_SR_ERO_EMPTY_HOP,
			      "hop %u has neither SID nor NAI", hop->number);
	if (hop->nai_type >= NAI_MAX)
		return reject(fault, PCEP_E_SR_NAI_TYPE, "hop %u has the unknown NAI type %u",
			      hop->number, hop->nai_type);
	/* The drafts allow a NAI type to be set although the NAI is absent. */
	if (draft && !has_nai)
		hop->nai_type = NAI_NONE;
	if (has_nai != (hop->nai_type != NAI_NONE) || (!has_sid && hop->flags & (SR_M | SR_C)) ||
	    (hop->flags & SR_C && !(hop->flags & SR_M)))
		return pcep_hop_inconsistent(hop, fault);

	if (has_sid) {
		seg->sid.kind = hop->flags & SR_M ? SID_LABEL : SID_INDEX;
		seg->sid.value = rd_u32(&hop->body) >> (hop->flags & SR_M ? 12 : 0);
	}
	read_nai(&hop->body, hop->nai_type, &seg->nai);
	if (!rd_done(&hop->body))
		return pcep_hop_inconsistent(hop, fault);
	if (seg->loose && seg->sid.kind == SID_INDEX && nai_is_adjacency(seg->nai.type))
		return malformed(fault, "hop %u is a loose adjacency", hop->number);
	return true;
}

static void read_structure(struct rd *rd, struct segment *seg)
{
	rd_bytes(rd, &seg->structure, sizeof(seg->structure));
	rd_skip(rd, SRV6_STRUCTURE_LEN - sizeof(seg->structure));
}

/* RFC 9603 sections 4.3.1, 5.2.1 and 5.3 */
static bool read_srv6(struct pcep_hop *hop, bool odl, struct segment *seg, struct pcep_fault *fault)
{
	const bool has_sid = !(hop->flags & SRV6_S), has_nai = !(hop->flags & SRV6_F);
	const struct sid_structure *bits = &seg->structure;

	if (!has_sid && !has_nai)
		return reject(fault,
			      hop->recorded ? PCEP_E_SRV6_RRO_EMPTY_HOP : PCEP_E_SRV6_ERO_EMPTY_HOP,
			      "hop %u has neither SID nor NAI", hop->number);
	if (hop->nai_type >= NAI_MAX || nai_family(hop->nai_type) != AF_INET6)
		return reject(fault, PCEP_E_SRV6_NAI_TYPE,
			      "hop %u has NAI type %u, which SRv6 does not use", hop->number,
			      hop->nai_type);
	odl = odl && !has_nai;
	seg->has_structure = hop->flags & SRV6_T;
	seg->verify = hop->flags & SRV6_V;
	if ((!odl && has_nai != (hop->nai_type != NAI_NONE)) || (seg->has_structure && !has_sid))
		return pcep_hop_inconsistent(hop, fault);

	rd_skip(&hop->body, 2);
	seg->behavior = rd_u16(&hop->body);
	if (has_sid) {
		seg->sid.kind = SID_SRV6;
		rd_bytes(&hop->body, &seg->sid.addr, sizeof(seg->sid.addr));
	}
	if (seg->has_structure && odl)
		read_structure(&hop->body, seg);
	if (!odl || hop->body.left)
		read_nai(&hop->body, hop->nai_type, &seg->nai);
	if (seg->has_structure && !odl)
		read_structure(&hop->body, seg);
	if (!rd_done(&hop->body))
		return pcep_hop_inconsistent(hop, fault);
	if (bits->block + bits->node + bits->function + bits->argument > 128)
		return reject(fault, PCEP_E_SRV6_STRUCTURE,
			      "hop %u: the SID structure has more than 128 bits", hop->number);
	return true;
}

/* draft-negi-pce-segment-routing-ipv6-00 section 3.3.3 */
static bool read_early_srv6(struct pcep_hop *hop, struct segment *seg, struct pcep_fault *fault)
{
	uint16_t sid_type, function;

	if ((hop->flags & (SR_M | SR_C | SR_S | SR_F)) != SR_S)
		return malformed(fault, "hop %u: an SRv6 identifier needs S set and M, C, F clear",
				 hop->number);
	rd_skip(&hop->body, 4);
	seg->sid.kind = SID_SRV6;
	rd_bytes(&hop->body, &seg->sid.addr, sizeof(seg->sid.addr));
	sid_type = rd_u16(&hop->body) >> 12;
	function = rd_u16(&hop->body);
	if (sid_type >= ARRAY_SIZE(early_nai_types))
		return reject(fault, PCEP_E_SR_NAI_TYPE, "hop %u has the unknown SRv6 SID type %u",
			      hop->number, sid_type);
	seg->behavior = early_functions[function < ARRAY_SIZE(early_functions) ? function : 0];
	read_nai(&hop->body, early_nai_types[sid_type], &seg->nai);
	if (!rd_done(&hop->body))
		return pcep_hop_inconsistent(hop, fault);
	return true;
}

enum hop_kind {
	HOP_OTHER,
	HOP_SR,
	HOP_SRV6,
	HOP_EARLY_SRV6,
	HOP_SFC,
};

bool pcep_next_hop(struct rd *route, struct pcep_hop *hop, uint8_t *first_octet)
{
	uint16_t word;
	uint8_t len;

	if (!route->left)
		return false;
	*first_octet = rd_u8(route);
	len = rd_u8(route);
	hop->body = rd_sub(route, len < 4 || len % 4 ? SIZE_MAX : len - 2U);
	word = rd_u16(&hop->body);
	hop->number++;
	hop->nai_type = word >> 12;
	hop->flags = word & 0xfff;
	return !route->overrun;
}

static enum hop_kind hop_kind(const struct pcep_hop *hop, uint8_t type, const struct codepoints *cp)
{
	if (type == cp->value[CP_SFC_SUBOBJECT] && !hop->recorded)
		return HOP_SFC;
	if (type == SUBOBJECT_SRV6)
		return HOP_SRV6;
	if (type != SUBOBJECT_SR &&
	    type != (hop->recorded ? SUBOBJECT_DRAFT_SR_RRO : SUBOBJECT_DRAFT_SR_ERO))
		return HOP_OTHER;
	/* Anything shorter than an SRv6 identifier is an SR hop with an unknown NAI type. */
	if (hop->nai_type == cp->value[CP_EARLY_SRV6_SID_TYPE] && hop->body.left >= 24)
		return HOP_EARLY_SRV6;
	return HOP_SR;
}

/* Checks the route's framing, and that all its hops are of one kind, which it puts in @kind. */
static bool check_route(const struct pcep_object *obj, const struct codepoints *cp,
			enum hop_kind *kind, struct pcep_fault *fault)
{
	struct pcep_hop hop = { .recorded = obj->class == PCEP_OBJ_RRO };
	struct rd route = obj->body;
	unsigned int kinds = 0;
	uint8_t octet;

	while (pcep_next_hop(&route, &hop, &octet)) {
		*kind = hop_kind(&hop, octet & ~PCEP_SUBOBJECT_LOOSE, cp);
		kinds |= BIT(*kind);
	}
	if (route.overrun)
		return malformed(fault, "the length of hop %u does not fit its route", hop.number);
	if (kinds != BIT(*kind) && kinds & BIT(HOP_SRV6))
		return reject(fault, hop.recorded ? PCEP_E_SRV6_RRO_MIXED : PCEP_E_SRV6_ERO_MIXED,
			      "the route mixes SRv6 with other subobjects");
	if (kinds != BIT(*kind))
		return reject(fault, hop.recorded ? PCEP_E_SR_RRO_MIXED : PCEP_E_SR_ERO_MIXED,
			      "the route mixes SR with other subobjects");
	if (*kind != HOP_OTHER && hop.number > MAX_LIST_SEGMENTS)
		return reject(fault, *kind == HOP_SRV6 ? PCEP_E_SRV6_DEPTH : PCEP_E_SR_DEPTH,
			      "the route has %u hops", hop.number);
	return true;
}

/* A chain's hops may mix labels and indexes: a function's label is local, and a node's is not. */
static bool read_chain(struct rd route, struct seglist *list, struct segment *segs,
		       struct pcep_fault *fault)
{
	struct pcep_hop hop = { 0 };
	bool srv6 = false;
	uint8_t octet;

	while (pcep_next_hop(&route, &hop, &octet)) {
		struct segment *seg = memset(&segs[list->count++], 0, sizeof(*seg));

		seg->loose = octet & PCEP_SUBOBJECT_LOOSE;
		if (!pcep_read_sfc_hop(&hop, seg, &srv6, fault))
			return false;
	}
	list->plane = srv6 ? PLANE_SRV6 : PLANE_MPLS;
	for (uint32_t i = 0; i < list->count; i++)
		if (segs[i].sid.kind && sid_plane(&segs[i].sid) != list->plane)
			return reject(fault, PCEP_E_SR_MIXED_SIDS,
				      "the route mixes SIDs of 4 and 16 octets");
	return true;
}

bool pcep_read_route(const struct pcep_object *obj, const struct pcep_dialect *dialect,
		     struct seglist *list, struct segment *segs, enum pcep_route_form *form,
		     struct pcep_fault *fault)
{
	struct pcep_hop hop = { .recorded = obj->class == PCEP_OBJ_RRO };
	enum hop_kind kind = HOP_OTHER;
	struct rd route = obj->body;
	uint8_t octet;

	list->segs = segs;
	if (!route.left)
		return true;
	if (!check_route(obj, dialect->cp, &kind, fault))
		return false;
	if (kind == HOP_SFC) {
		*form = PCEP_ROUTE_SFC;
		return read_chain(route, list, segs, fault);
	}
	if (kind == HOP_OTHER) {
		list->plane = PLANE_OTHER;
		return true;
	}
	list->plane = kind == HOP_SR ? PLANE_MPLS : PLANE_SRV6;

	while (pcep_next_hop(&route, &hop, &octet)) {
		const bool draft = (octet & ~PCEP_SUBOBJECT_LOOSE) < SUBOBJECT_SR;
		struct segment *seg = memset(&segs[list->count++], 0, sizeof(*seg));
		bool ok;

		seg->loose = octet & PCEP_SUBOBJECT_LOOSE;
		if (kind == HOP_SRV6)
			ok = read_srv6(&hop, dialect->odl_srv6, seg, fault);
		else if (kind == HOP_SR)
			ok = read_sr(&hop, draft, seg, fault);
		else
			ok = read_early_srv6(&hop, seg, fault);
		if (!ok)
			return false;
		if (kind == HOP_EARLY_SRV6 || draft)
			*form = kind == HOP_SR ? PCEP_ROUTE_TYPE_5 : PCEP_ROUTE_EARLY_SRV6;
	}
	for (uint32_t i = 1; kind == HOP_SR && i < list->count; i++)
		if (segs[i].sid.kind != segs[0].sid.kind)
			return reject(fault, PCEP_E_SR_MIXED_SIDS,
				      "the route mixes labels, indexes and hops without a SID");
	return true;
}

static void put_sr(struct wr *wr, uint8_t first_octet, const struct segment *seg)
{
	const enum sid_kind kind = seg->sid.kind;

	wr_u8(wr, first_octet);
	wr_u8(wr, (kind ? 8 : 4) + nai_len(seg->nai.type));
	wr_u16(wr, seg->nai.type << 12 | (seg->nai.type ? 0 : SR_F) | (kind ? 0 : SR_S) |
			   (kind == SID_LABEL ? SR_M : 0));
	if (kind)
		wr_u32(wr, seg->sid.value << (kind == SID_LABEL ? 12 : 0));
	put_nai(wr, &seg->nai);
}

static void put_srv6(struct wr *wr, uint8_t loose, const struct segment *seg)
{
	const size_t sid_len = seg->sid.kind ? sizeof(seg->sid.addr) : 0;

	wr_u8(wr, loose | SUBOBJECT_SRV6);
	wr_u8(wr,
	      8 + sid_len + nai_len(seg->nai.type) + (seg->has_structure ? SRV6_STRUCTURE_LEN : 0));
	wr_u16(wr, seg->nai.type << 12 | (seg->nai.type ? 0 : SRV6_F) | (sid_len ? 0 : SRV6_S) |
			   (seg->has_structure ? SRV6_T : 0) | (seg->verify ? SRV6_V : 0));
	wr_u32(wr, seg->behavior);
	wr_bytes(wr, &seg->sid.addr, sid_len);
	put_nai(wr, &seg->nai);
	if (seg->has_structure) {
		wr_bytes(wr, &seg->structure, sizeof(seg->structure));
		wr_u32(wr, 0);
	}
}

static void put_early_srv6(struct wr *wr, uint8_t loose, const struct codepoints *cp,
			   const struct segment *seg)
{
	uint32_t sid_type = 0, function = 0;

	for (uint32_t i = 1; i < ARRAY_SIZE(early_nai_types); i++)
		if (early_nai_types[i] == seg->nai.type)
			sid_type = i;
	for (uint32_t i = 1; i < ARRAY_SIZE(early_functions); i++)
		if (early_functions[i] == seg->behavior)
			function = i;

	wr_u8(wr, loose | SUBOBJECT_SR);
	wr_u8(wr, 28 + nai_len(early_nai_types[sid_type]));
	wr_u16(wr, cp->value[CP_EARLY_SRV6_SID_TYPE] << 12 | SR_S);
	wr_u32(wr, 0);
	wr_bytes(wr, &seg->sid.addr, sizeof(seg->sid.addr));
	wr_u32(wr, sid_type << 28 | function);
	if (sid_type)
		put_nai(wr, &seg->nai);
}

void pcep_put_route(struct wr *wr, enum pcep_class class, const struct pcep_dialect *dialect,
		    enum pcep_route_form form, const struct seglist *list)
{
	const uint8_t draft_type =
		class == PCEP_OBJ_ERO ? SUBOBJECT_DRAFT_SR_ERO : SUBOBJECT_DRAFT_SR_RRO;
	const size_t obj = pcep_begin_object(wr, class, 1);

	for (uint32_t i = 0; i < list->count; i++) {
		const struct segment *seg = &list->segs[i];
		const uint8_t loose =
			seg->loose && class == PCEP_OBJ_ERO ? PCEP_SUBOBJECT_LOOSE : 0;

		if (form == PCEP_ROUTE_SFC && class == PCEP_OBJ_ERO)
			pcep_put_sfc_hop(wr, loose | dialect->cp->value[CP_SFC_SUBOBJECT],
					 list->plane, seg);
		else if (list->plane == PLANE_MPLS)
			put_sr(wr, loose | (dialect->sr_type_5 ? draft_type : SUBOBJECT_SR), seg);
		else if (dialect->early_srv6)
			put_early_srv6(wr, loose, dialect->cp, seg);
		else
			put_srv6(wr, loose, seg);
	}
	pcep_end(wr, obj);
}
