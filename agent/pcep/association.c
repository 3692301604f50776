// SPDX-License-Identifier: GPL-2.0
/* The objects that name a path's policy (RFC 9862, Juniper, Cisco) or its bidirectional pair. */
#include "pcep/item.h"

#define ASSOCIATION_FLAG_R 0x0001
#define SR_POLICY_ASSOCIATION_ID 1

#define PAIR_FLAG_R 0x1
#define PAIR_FLAG_C 0x2
#define ASSOCIATION_ID_ALL 0xffff

#define CISCO_ENTERPRISE 9
#define CISCO_TLV_COLOR 1
#define CISCO_TLV_PREFERENCE 3

static void read_cpath_id(struct rd *value, struct cpath_id *id)
{
	id->origin = rd_u32(value) >> 24;
	id->asn = rd_u32(value);
	rd_bytes(value, &id->node, sizeof(id->node));
	id->discriminator = rd_u32(value);
}

static bool read_name(struct rd *value, const char **name, char *buf, struct pcep_fault *fault)
{
	if (*name)
		return true;
	if (!pcep_read_name(value, buf, fault))
		return false;
	*name = buf;
	return true;
}

static bool read_tlv(uint16_t type, struct rd *value, struct pcep_association *assoc, bool *has_id,
		     struct pcep_parsed *parsed, struct pcep_fault *fault)
{
	switch (type) {
	case PCEP_TLV_EXTENDED_ID:
	case PCEP_TLV_JUNIPER_ID:
		if (assoc->endpoint.family)
			return true;
		assoc->color = rd_u32(value);
		assoc->endpoint = rd_addr(value, value->left == 4 ? AF_INET : AF_INET6);
		if (!rd_done(value))
			return reject(fault, PCEP_E_POLICY_ID,
				      "TLV %u is not a colour and endpoint", type);
		return true;
	case PCEP_TLV_CPATH_ID:
	case PCEP_TLV_JUNIPER_CPATH_ID:
		if (*has_id)
			return true;
		*has_id = true;
		read_cpath_id(value, &assoc->id);
		return pcep_value_done(value, type, fault);
	case PCEP_TLV_PREFERENCE:
	case PCEP_TLV_JUNIPER_PREFERENCE:
		return pcep_read_optional(value, type, &assoc->preference, fault);
	case PCEP_TLV_POLICY_NAME:
		return read_name(value, &assoc->policy_name, parsed->policy_name, fault);
	case PCEP_TLV_CPATH_NAME:
		return read_name(value, &assoc->path_name, parsed->path_name, fault);
	default:
		return true;
	}
}

/* RFC 9862 sections 4.4 and 4.5 */
static bool check_sr_policy(const struct pcep_association *assoc, uint16_t id, bool has_id,
			    struct pcep_fault *fault)
{
	if (id != SR_POLICY_ASSOCIATION_ID)
		return reject(fault, PCEP_E_POLICY_ID, "the SR Policy association has ID %u", id);
	if (!assoc->endpoint.family || !assoc->color)
		return reject(fault, PCEP_E_POLICY_ID,
			      "the SR Policy association lacks a colour and endpoint");
	if (!has_id)
		return reject(fault, PCEP_E_NO_POLICY_TLV,
			      "the SR Policy association lacks a candidate path identifier");
	return true;
}

/* RFC 9059 sections 4.2 and 5.7. One path may leave a pair as it joins another. */
static bool read_pair(struct rd *body, struct pcep_pair pair, struct pcep_pair *kept,
		      struct pcep_fault *fault)
{
	struct pcep_optional flags = { 0 };
	struct rd value;
	uint16_t type;

	while (pcep_next_tlv(body, &type, &value))
		if (type == PCEP_TLV_BIDIRECTIONAL &&
		    !pcep_read_optional(&value, type, &flags, fault))
			return false;
	if (!pair.id || (pair.id == ASSOCIATION_ID_ALL && !pair.remove))
		return malformed(fault, "association ID %u is reserved", pair.id);
	if (kept->id && !kept->remove && !pair.remove)
		return reject(fault, PCEP_E_ASSOC_MISMATCH,
			      "the path is in two bidirectional associations");
	pair.reverse = flags.value & PAIR_FLAG_R;
	pair.co_routed = flags.value & PAIR_FLAG_C;
	if (!kept->id || kept->remove)
		*kept = pair;
	return pcep_tlvs_done(body, "the ASSOCIATION object", fault);
}

bool pcep_read_association(const struct pcep_object *obj, struct pcep_parsed *parsed,
			   struct pcep_fault *fault)
{
	struct pcep_association *kept = &parsed->item.association, assoc = { 0 };
	struct rd body = obj->body, value;
	bool has_id = false;
	uint16_t type, id;

	assoc.remove = rd_u32(&body) & ASSOCIATION_FLAG_R;
	type = rd_u16(&body);
	id = rd_u16(&body);
	assoc.source = rd_addr(&body, obj->type == 1 ? AF_INET : AF_INET6);
	if (body.overrun)
		return malformed(fault, "the ASSOCIATION object is too short");
	if (type == PCEP_ASSOC_BIDIRECTIONAL) {
		const struct pcep_pair pair = { .id = id,
						.remove = assoc.remove,
						.source = assoc.source };

		return read_pair(&body, pair, &parsed->item.pair, fault);
	}
	if (type != PCEP_ASSOC_SR_POLICY && type != PCEP_ASSOC_JUNIPER) {
		parsed->item.foreign_association = type;
		return true;
	}
	if (kept->type == type)
		return reject(fault, PCEP_E_ASSOC_CANNOT_JOIN, "the path is in two SR Policies");
	if (kept->type == PCEP_ASSOC_SR_POLICY)
		return true;

	assoc.type = type;
	while (pcep_next_tlv(&body, &type, &value))
		if (!read_tlv(type, &value, &assoc, &has_id, parsed, fault))
			return false;
	if (!pcep_tlvs_done(&body, "the ASSOCIATION object", fault))
		return false;
	if (assoc.type == PCEP_ASSOC_SR_POLICY && !check_sr_policy(&assoc, id, has_id, fault))
		return false;
	/* Pola 1.3.1 writes an IPv6 endpoint in Juniper's TLV with the length of an IPv4 one. */
	if (assoc.type == PCEP_ASSOC_JUNIPER && assoc.endpoint.family == AF_INET &&
	    assoc.source.family == AF_INET6)
		return malformed(fault, "the length of TLV %u cuts its IPv6 endpoint short",
				 PCEP_TLV_JUNIPER_ID);
	if (assoc.endpoint.family)
		*kept = assoc;
	return true;
}

static size_t begin_association(struct wr *wr, enum pcep_assoc_type type, uint16_t id, bool remove,
				const struct addr *source)
{
	const size_t obj =
		pcep_begin_object(wr, PCEP_OBJ_ASSOCIATION, source->family == AF_INET ? 1 : 2);

	wr_u32(wr, remove ? ASSOCIATION_FLAG_R : 0);
	wr_u16(wr, type);
	wr_u16(wr, id);
	wr_addr(wr, source);
	return obj;
}

static void put_pair(struct wr *wr, const struct pcep_pair *pair)
{
	const size_t obj = begin_association(wr, PCEP_ASSOC_BIDIRECTIONAL, pair->id, pair->remove,
					     &pair->source);

	pcep_put_tlv_u32(wr, PCEP_TLV_BIDIRECTIONAL,
			 (pair->reverse ? PAIR_FLAG_R : 0) | (pair->co_routed ? PAIR_FLAG_C : 0));
	pcep_end(wr, obj);
}

static void put_policy(struct wr *wr, const struct pcep_association *assoc)
{
	const size_t obj = begin_association(wr, PCEP_ASSOC_SR_POLICY, SR_POLICY_ASSOCIATION_ID,
					     assoc->remove, &assoc->source);
	size_t tlv;

	tlv = pcep_begin_tlv(wr, PCEP_TLV_EXTENDED_ID);
	wr_u32(wr, assoc->color);
	wr_addr(wr, &assoc->endpoint);
	pcep_end_tlv(wr, tlv);
	pcep_put_tlv_name(wr, PCEP_TLV_POLICY_NAME, assoc->policy_name);

	tlv = pcep_begin_tlv(wr, PCEP_TLV_CPATH_ID);
	wr_u32(wr, assoc->id.origin << 24);
	wr_u32(wr, assoc->id.asn);
	wr_bytes(wr, &assoc->id.node, sizeof(assoc->id.node));
	wr_u32(wr, assoc->id.discriminator);
	pcep_end_tlv(wr, tlv);
	pcep_put_tlv_name(wr, PCEP_TLV_CPATH_NAME, assoc->path_name);

	if (assoc->preference.present)
		pcep_put_tlv_u32(wr, PCEP_TLV_PREFERENCE, assoc->preference.value);
	pcep_end(wr, obj);
}

void pcep_put_associations(struct wr *wr, const struct pcep_item *item)
{
	if (item->association.type)
		put_policy(wr, &item->association);
	if (item->pair.id)
		put_pair(wr, &item->pair);
}

bool pcep_read_vendor(struct rd *body, struct pcep_vendor *vendor, struct pcep_fault *fault)
{
	struct rd value;
	uint16_t type;

	if (rd_u32(body) != CISCO_ENTERPRISE)
		return pcep_tlvs_done(body, "the vendor object", fault);
	while (pcep_next_tlv(body, &type, &value)) {
		struct pcep_optional *field;

		if (type == CISCO_TLV_COLOR)
			field = &vendor->color;
		else if (type == CISCO_TLV_PREFERENCE)
			field = &vendor->preference;
		else
			continue;
		if (!pcep_read_optional(&value, type, field, fault))
			return false;
	}
	return pcep_tlvs_done(body, "the vendor object", fault);
}

void pcep_put_vendor(struct wr *wr, const struct pcep_vendor *vendor)
{
	size_t obj;

	if (!vendor->color.present)
		return;
	obj = pcep_begin_object(wr, PCEP_OBJ_VENDOR, 1);
	wr_u32(wr, CISCO_ENTERPRISE);
	/* FRR reads the colour only when it comes first. */
	pcep_put_tlv_u32(wr, CISCO_TLV_COLOR, vendor->color.value);
	if (vendor->preference.present)
		pcep_put_tlv_u32(wr, CISCO_TLV_PREFERENCE, vendor->preference.value);
	pcep_end(wr, obj);
}

struct pcep_optional pcep_item_color(const struct pcep_item *item)
{
	if (item->association.type)
		return PCEP_SOME(item->association.color);
	return item->lsp.color.present ? item->lsp.color : item->vendor.color;
}

struct pcep_optional pcep_item_preference(const struct pcep_item *item)
{
	if (item->association.preference.present)
		return item->association.preference;
	return item->vendor.preference;
}

const struct addr *pcep_item_endpoint(const struct pcep_item *item)
{
	if (item->association.type)
		return &item->association.endpoint;
	if (item->end_points.endpoint.family)
		return &item->end_points.endpoint;
	return item->lsp.ids.endpoint.family ? &item->lsp.ids.endpoint : NULL;
}
