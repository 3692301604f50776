// SPDX-License-Identifier: GPL-2.0
/* The LSP object (RFC 8231 section 7.3) and the TLVs that later documents put in it. */
#include "pcep/item.h"

#define LSP_OPER_SHIFT 4
#define LSP_OPER_MASK 0x70

#define PSID_TYPE_MPLS 0
#define PSID_TYPE_SRV6 1
#define PSID_FLAG_L 0x01

enum binding_type {
	BINDING_LABEL,
	BINDING_LABEL_ENTRY,
	BINDING_SRV6,
	BINDING_SRV6_STRUCTURE,
};

#define BINDING_FLAG_R 0x80

#define INVALIDATION_OPER_DROP 0x01000000
#define INVALIDATION_CONFIG_DROP 0x00010000

bool pcep_read_optional(struct rd *value, uint16_t type, struct pcep_optional *field,
			struct pcep_fault *fault)
{
	if (field->present)
		return true;
	*field = PCEP_SOME(rd_u32(value));
	return pcep_value_done(value, type, fault);
}

static struct sid read_sid(struct rd *rd, bool srv6)
{
	struct in6_addr addr;

	if (!srv6)
		return sid_from_label(rd_u32(rd) >> 12);
	rd_bytes(rd, &addr, sizeof(addr));
	return sid_from_in6(&addr);
}

bool pcep_read_psid(struct rd *value, const struct codepoints *cp, struct pcep_psid *psid,
		    struct pcep_fault *fault)
{
	const uint8_t type = rd_u8(value), flags = rd_u8(value);

	if (psid->sid.kind)
		return true;
	if (type != PSID_TYPE_MPLS && type != PSID_TYPE_SRV6)
		return reject(fault, PCEP_CODE(cp->value[CP_PSID_ERROR], PCEP_PSID_INVALID),
			      "the Path Segment has the unknown type %u", type);
	rd_skip(value, 2);
	psid->local = flags & PSID_FLAG_L;
	psid->sid = read_sid(value, type == PSID_TYPE_SRV6);
	return pcep_value_done(value, cp->value[CP_PSID_TLV], fault);
}

void pcep_put_psid(struct wr *wr, const struct codepoints *cp, const struct pcep_psid *psid)
{
	const bool srv6 = psid->sid.kind == SID_SRV6;
	size_t tlv;

	if (!psid->sid.kind)
		return;
	tlv = pcep_begin_tlv(wr, cp->value[CP_PSID_TLV]);
	wr_u8(wr, srv6 ? PSID_TYPE_SRV6 : PSID_TYPE_MPLS);
	wr_u8(wr, psid->local ? PSID_FLAG_L : 0);
	wr_u16(wr, 0);
	if (srv6)
		wr_bytes(wr, &psid->sid.addr, sizeof(psid->sid.addr));
	else
		wr_u32(wr, psid->sid.value << 12);
	pcep_end_tlv(wr, tlv);
}

static bool read_binding_value(struct rd *value, enum binding_type type, struct sid *sid,
			       struct pcep_fault *fault)
{
	uint8_t bits[4] = { 0 };

	if (type == BINDING_LABEL) {
		const uint32_t high = rd_u16(value);

		*sid = sid_from_label(high << 4 | rd_u8(value) >> 4);
		rd_skip(value, value->left == 1); /* padding that the sender counted */
	} else {
		*sid = read_sid(value, type >= BINDING_SRV6);
	}
	if (type == BINDING_SRV6_STRUCTURE) {
		rd_skip(value, 4);
		rd_bytes(value, bits, sizeof(bits));
	}
	if (bits[0] + bits[1] + bits[2] + bits[3] > 128)
		return reject(fault, PCEP_E_SRV6_STRUCTURE,
			      "the binding SID's structure has more than 128 bits");
	return pcep_value_done(value, PCEP_TLV_BINDING, fault);
}

/* RFC 9604 sections 4 and 5. We support only one binding SID for each path. */
static bool read_binding(struct rd *value, struct pcep_lsp *lsp, struct pcep_fault *fault)
{
	const uint8_t type = rd_u8(value), flags = rd_u8(value);
	struct pcep_binding *slot = flags & BINDING_FLAG_R ? &lsp->unbinding : &lsp->binding;
	struct pcep_binding read = { .plane = type >= BINDING_SRV6 ? PLANE_SRV6 : PLANE_MPLS };

	rd_skip(value, 2);
	if (type > BINDING_SRV6_STRUCTURE)
		return reject(fault, PCEP_E_BAD_BINDING, "binding type %u is unknown", type);
	if (!rd_done(value) && !read_binding_value(value, type, &read.sid, fault))
		return false;
	if (slot->sid.kind && read.sid.kind && !slot->cisco) {
		if (sid_equal(&slot->sid, &read.sid))
			return reject(fault, PCEP_E_BINDING_TYPES, "binding SID %s comes twice",
				      sid_str(&read.sid));
		return reject(fault, PCEP_E_BINDING_TAKEN, "a path can have only one binding SID");
	}
	if (!slot->plane || read.sid.kind)
		*slot = read;
	return true;
}

static void read_cisco_binding(struct rd *value, struct pcep_binding *binding)
{
	struct sid sid;

	rd_skip(value, 2);
	sid = read_sid(value, false);
	/* Others use these TLV types too, so a value of another length is not an error. */
	if (rd_done(value) && !binding->plane)
		*binding = (struct pcep_binding){ PLANE_MPLS, sid, true };
}

static void put_binding(struct wr *wr, const struct pcep_binding *binding, uint8_t flags)
{
	const struct sid *sid = &binding->sid;
	size_t tlv;

	if (!binding->plane)
		return;
	tlv = pcep_begin_tlv(wr, binding->cisco ? PCEP_TLV_CISCO_BINDING : PCEP_TLV_BINDING);
	if (binding->cisco) {
		wr_u16(wr, 0);
		wr_u32(wr, sid->value << 12);
	} else {
		wr_u8(wr, binding->plane == PLANE_SRV6 ? BINDING_SRV6 : BINDING_LABEL);
		wr_u8(wr, flags);
		wr_u16(wr, 0);
		if (sid->kind == SID_SRV6) {
			wr_bytes(wr, &sid->addr, sizeof(sid->addr));
		} else if (sid->kind) {
			wr_u16(wr, sid->value >> 4);
			wr_u8(wr, sid->value << 4);
		}
	}
	pcep_end_tlv(wr, tlv);
}

static void read_identifiers(struct rd *value, uint32_t family, struct pcep_lsp *lsp)
{
	lsp->ids.source = rd_addr(value, family);
	lsp->lsp_id = rd_u16(value);
	rd_skip(value, 2 + family_size(family));
	lsp->ids.endpoint = rd_addr(value, family);
}

static void put_identifiers(struct wr *wr, const struct pcep_lsp *lsp)
{
	const bool ipv4 = lsp->ids.source.family == AF_INET;
	const size_t tlv = pcep_begin_tlv(wr, ipv4 ? PCEP_TLV_IPV4_LSP_IDS : PCEP_TLV_IPV6_LSP_IDS);

	wr_addr(wr, &lsp->ids.source);
	wr_u16(wr, lsp->lsp_id);
	wr_u16(wr, lsp->plsp_id); /* as the tunnel ID */
	wr_addr(wr, &lsp->ids.source);
	wr_addr(wr, &lsp->ids.endpoint);
	pcep_end_tlv(wr, tlv);
}

/* Reads a 32-bit TLV of which only the first octet is used. */
static bool read_octet(struct rd *value, uint16_t type, struct pcep_optional *field,
		       struct pcep_fault *fault)
{
	if (field->present)
		return true;
	*field = PCEP_SOME(rd_u32(value) >> 24);
	return pcep_value_done(value, type, fault);
}

static bool read_tlv(uint16_t type, struct rd *value, struct pcep_parsed *parsed,
		     struct pcep_fault *fault)
{
	struct pcep_lsp *lsp = &parsed->item.lsp;
	uint32_t word;

	switch (type) {
	case PCEP_TLV_NAME:
		if (lsp->name)
			return true;
		if (!pcep_read_name(value, parsed->name, fault))
			return false;
		lsp->name = parsed->name;
		return true;
	case PCEP_TLV_IPV4_LSP_IDS:
	case PCEP_TLV_IPV6_LSP_IDS:
		read_identifiers(value, type == PCEP_TLV_IPV4_LSP_IDS ? AF_INET : AF_INET6, lsp);
		return pcep_value_done(value, type, fault);
	case PCEP_TLV_LSP_ERROR:
		return pcep_read_optional(value, type, &lsp->error, fault);
	case PCEP_TLV_COLOR:
		return pcep_read_optional(value, type, &lsp->color, fault);
	case PCEP_TLV_PRIORITY:
		return read_octet(value, type, &lsp->priority, fault);
	case PCEP_TLV_ENLP:
		return read_octet(value, type, &lsp->enlp, fault);
	case PCEP_TLV_INVALIDATION:
		if (lsp->drop_upon_invalid.present)
			return true;
		word = rd_u32(value);
		lsp->drop_upon_invalid = PCEP_SOME(!!(word & INVALIDATION_CONFIG_DROP));
		lsp->dropping = word & INVALIDATION_OPER_DROP;
		return pcep_value_done(value, type, fault);
	case PCEP_TLV_BINDING:
		return read_binding(value, lsp, fault);
	case PCEP_TLV_CISCO_BINDING:
	case PCEP_TLV_XE_BINDING:
		read_cisco_binding(value, &lsp->binding);
		return true;
	default:
		return true;
	}
}

bool pcep_read_lsp(struct rd *body, const struct codepoints *cp, struct pcep_parsed *parsed,
		   struct pcep_fault *fault)
{
	struct pcep_lsp *lsp = &parsed->item.lsp;
	const uint32_t word = rd_u32(body);
	struct rd value;
	uint16_t type;

	lsp->present = true;
	lsp->plsp_id = word >> 12;
	lsp->flags = word & 0xfff & ~LSP_OPER_MASK;
	lsp->oper = (word & LSP_OPER_MASK) >> LSP_OPER_SHIFT;
	while (pcep_next_tlv(body, &type, &value)) {
		bool ok;

		if (type == cp->value[CP_PSID_TLV])
			ok = pcep_read_psid(&value, cp, &lsp->psid, fault);
		else
			ok = read_tlv(type, &value, parsed, fault);
		if (!ok)
			return false;
	}
	return pcep_tlvs_done(body, "the LSP object", fault);
}

void pcep_put_lsp(struct wr *wr, const struct codepoints *cp, const struct pcep_lsp *lsp)
{
	const size_t obj = pcep_begin_object(wr, PCEP_OBJ_LSP, 1);

	wr_u32(wr, lsp->plsp_id << 12 | lsp->flags | lsp->oper << LSP_OPER_SHIFT);
	if (lsp->ids.source.family)
		put_identifiers(wr, lsp);
	pcep_put_tlv_name(wr, PCEP_TLV_NAME, lsp->name);
	if (lsp->error.present)
		pcep_put_tlv_u32(wr, PCEP_TLV_LSP_ERROR, lsp->error.value);
	put_binding(wr, &lsp->unbinding, BINDING_FLAG_R);
	put_binding(wr, &lsp->binding, 0);
	if (lsp->color.present)
		pcep_put_tlv_u32(wr, PCEP_TLV_COLOR, lsp->color.value);
	if (lsp->priority.present)
		pcep_put_tlv_u32(wr, PCEP_TLV_PRIORITY, lsp->priority.value << 24);
	if (lsp->enlp.present)
		pcep_put_tlv_u32(wr, PCEP_TLV_ENLP, lsp->enlp.value << 24);
	if (lsp->drop_upon_invalid.present)
		pcep_put_tlv_u32(
			wr, PCEP_TLV_INVALIDATION,
			(lsp->dropping ? INVALIDATION_OPER_DROP : 0) |
				(lsp->drop_upon_invalid.value ? INVALIDATION_CONFIG_DROP : 0));
	pcep_put_psid(wr, cp, &lsp->psid);
	pcep_end(wr, obj);
}
