// SPDX-License-Identifier: GPL-2.0
/* The subobjects of service function chains (draft-xu-pce-sr-sfc-05 sections 4.3 and 4.4). */
#include "pcep/item.h"

#define SFC_M 0x01
#define SFC_C 0x02
#define SFC_S 0x04
#define SFC_F 0x08
#define SFC_P 0x10

/* The NAI type and the length of each kind of identifier, indexed by NSI type. */
static const struct {
	enum nai_type type;
	size_t len;
} identifiers[] = {
	{ NAI_NONE, 0 }, { NAI_IPV4_NODE, 4 }, { NAI_IPV6_NODE, 16 }, { NAI_FUNCTION, 4 }
};

static void read_sid(struct rd *rd, unsigned int flags, struct sid *sid)
{
	if (flags & SFC_P) {
		sid->kind = SID_SRV6;
		rd_bytes(rd, &sid->addr, sizeof(sid->addr));
	} else {
		sid->kind = flags & SFC_M ? SID_LABEL : SID_INDEX;
		sid->value = rd_u32(rd) >> (flags & SFC_M ? 12 : 0);
	}
}

/* The draft does not say whether a null field is absent or only ignored, so it may be either. */
bool pcep_read_sfc_hop(struct pcep_hop *hop, struct segment *seg, bool *srv6,
		       struct pcep_fault *fault)
{
	const bool has_sid = !(hop->flags & SFC_S), has_nsi = !(hop->flags & SFC_F);
	const size_t sid_len = hop->flags & SFC_P ? sizeof(seg->sid.addr) : sizeof(seg->sid.value);
	size_t nsi_len;

	if (!has_sid && !has_nsi)
		return reject(fault, PCEP_E_SR_ERO_EMPTY_HOP, "hop %u has neither SID nor NSI",
			      hop->number);
	if (hop->nai_type >= ARRAY_SIZE(identifiers))
		return reject(fault, PCEP_E_SR_NAI_TYPE, "hop %u has the unknown NSI type %u",
			      hop->number, hop->nai_type);
	nsi_len = identifiers[hop->nai_type].len;
	if ((has_nsi && !nsi_len) || (hop->flags & SFC_M && (hop->flags & SFC_P || !has_sid)) ||
	    (hop->flags & SFC_C && !(hop->flags & SFC_M)))
		return pcep_hop_inconsistent(hop, fault);
	*srv6 |= hop->flags & SFC_P;
	seg->behavior = BEHAVIOR_UNKNOWN;
	if (has_sid)
		read_sid(&hop->body, hop->flags, &seg->sid);
	else if (hop->body.left > nsi_len)
		rd_skip(&hop->body, sid_len);
	if (has_nsi)
		seg->nai.type = identifiers[hop->nai_type].type;
	if (seg->nai.type == NAI_FUNCTION)
		seg->nai.local_id = rd_u32(&hop->body);
	else if (has_nsi)
		rd_bytes(&hop->body, seg->nai.local, nsi_len);
	else if (hop->body.left)
		rd_skip(&hop->body, nsi_len);
	if (!rd_done(&hop->body))
		return pcep_hop_inconsistent(hop, fault);
	return true;
}

void pcep_put_sfc_hop(struct wr *wr, uint8_t first_octet, enum plane plane,
		      const struct segment *seg)
{
	const enum sid_kind kind = seg->sid.kind;
	size_t nsi = ARRAY_SIZE(identifiers) - 1;
	size_t sid_len = 0;

	if (kind == SID_SRV6)
		sid_len = sizeof(seg->sid.addr);
	else if (kind)
		sid_len = sizeof(seg->sid.value);

	while (nsi && identifiers[nsi].type != seg->nai.type)
		nsi--;
	wr_u8(wr, first_octet);
	wr_u8(wr, 4 + sid_len + identifiers[nsi].len);
	wr_u16(wr, nsi << 12 | (nsi ? 0 : SFC_F) | (kind ? 0 : SFC_S) |
			   (kind == SID_LABEL ? SFC_M : 0) | (plane == PLANE_SRV6 ? SFC_P : 0));
	if (kind == SID_SRV6)
		wr_bytes(wr, &seg->sid.addr, sid_len);
	else if (kind)
		wr_u32(wr, seg->sid.value << (kind == SID_LABEL ? 12 : 0));
	if (seg->nai.type == NAI_FUNCTION)
		wr_u32(wr, seg->nai.local_id);
	else
		wr_bytes(wr, seg->nai.local, identifiers[nsi].len);
}

bool pcep_read_iro(struct rd iro, const struct codepoints *cp, struct functions *functions,
		   bool *others, struct pcep_fault *fault)
{
	struct pcep_hop hop = { 0 };
	uint8_t octet;

	while (pcep_next_hop(&iro, &hop, &octet)) {
		if ((octet & ~PCEP_SUBOBJECT_LOOSE) != cp->value[CP_FUNCTION_SUBOBJECT]) {
			*others = true;
			continue;
		}
		if (functions->count == MAX_CHAIN_FUNCTIONS)
			return reject(fault, PCEP_E_SR_DEPTH, "the IRO has more than %d functions",
				      MAX_CHAIN_FUNCTIONS);
		functions->ids[functions->count++] = rd_u32(&hop.body);
		if (!rd_done(&hop.body))
			return malformed(fault, "function %u of the IRO has the wrong length",
					 hop.number);
	}
	if (iro.overrun)
		return malformed(fault, "the length of subobject %u does not fit the IRO",
				 hop.number);
	return true;
}

void pcep_put_iro(struct wr *wr, const struct codepoints *cp, const struct functions *functions,
		  bool mandatory)
{
	size_t obj;

	if (!functions->count)
		return;
	if (mandatory)
		obj = pcep_begin_mandatory(wr, PCEP_OBJ_IRO, 1);
	else
		obj = pcep_begin_object(wr, PCEP_OBJ_IRO, 1);
	for (uint32_t i = 0; i < functions->count; i++) {
		wr_u8(wr, cp->value[CP_FUNCTION_SUBOBJECT]);
		wr_u8(wr, 8);
		wr_u16(wr, 0);
		wr_u32(wr, functions->ids[i]);
	}
	pcep_end(wr, obj);
}

bool pcep_form_of(const struct codepoints *cp, struct pcep_optional pst, enum chain_form *form)
{
	for (*form = 0; pst.present && *form < FORMS; (*form)++)
		if (pst.value == cp->value[CP_SFP_PST + *form])
			return true;
	return false;
}
