// SPDX-License-Identifier: GPL-2.0
#include "pcep/open.h"

#define SR_FLAG_X 0x01
#define SR_FLAG_N 0x02
#define SRV6_FLAG_N 0x0002
#define EARLY_FLAG_L 0x0001
#define MULTIPATH_FLAG_W 0x0001
#define PROTECTION_FLAG_A 0x0001
#define PROTECTION_FLAG_D 0x0002
/* Revision -07 of the draft uses these flags to say which kinds of path it protects. */
#define PROTECTION_FOR_BIER 0x0100
#define PROTECTION_FOR_SR 0x0200

bool pcep_open_has_pst(const struct pcep_open *open, uint8_t pst)
{
	return memchr(open->psts, pst, open->npsts);
}

void pcep_open_add_pst(struct pcep_open *open, uint8_t pst)
{
	if (!pcep_open_has_pst(open, pst) && open->npsts < PCEP_MAX_LISTED)
		open->psts[open->npsts++] = pst;
}

void pcep_open_add_draft_psts(struct pcep_open *open, const struct codepoints *cp)
{
	if (open->protection.present)
		pcep_open_add_pst(open, cp->value[CP_BACKUP_PST]);
	for (enum codepoint id = CP_SFP_PST; open->sfc.present && id <= CP_COMPACT_SR_PST; id++)
		pcep_open_add_pst(open, cp->value[id]);
}

bool pcep_open_has_assoc(const struct pcep_open *open, uint16_t type)
{
	for (uint8_t i = 0; i < open->nassoc_types; i++)
		if (open->assoc_types[i] == type)
			return true;
	return false;
}

static bool read_sr_cap(struct rd *value, const struct codepoints *cp, struct pcep_sr_cap *sr,
			struct pcep_fault *fault)
{
	uint8_t flags;

	if (sr->present)
		return true;
	rd_skip(value, 2);
	flags = rd_u8(value);
	*sr = (struct pcep_sr_cap){
		.present = true,
		.nai = flags & SR_FLAG_N,
		.unlimited = flags & SR_FLAG_X,
		.psid = flags & cp->value[CP_PSID_CAP_MPLS],
		.msd = rd_u8(value),
	};
	return pcep_value_done(value, PCEP_TLV_SR_CAP, fault);
}

static bool read_srv6_cap(struct rd *value, const struct codepoints *cp, struct pcep_srv6_cap *srv6,
			  struct pcep_fault *fault)
{
	uint16_t flags;

	if (srv6->present)
		return true;
	rd_skip(value, 2);
	flags = rd_u16(value);
	srv6->present = true;
	srv6->nai = flags & SRV6_FLAG_N;
	srv6->psid = flags & cp->value[CP_PSID_CAP_SRV6];
	while (value->left) {
		const uint16_t pair = rd_u16(value);

		/* A zero pair is padding that the sender counted in the length. */
		if (!pair || srv6->nmsds == PCEP_MAX_LISTED)
			continue;
		srv6->msds[srv6->nmsds].type = pair >> 8;
		srv6->msds[srv6->nmsds++].value = pair;
	}
	return pcep_value_done(value, PCEP_TLV_SRV6_CAP, fault);
}

static bool read_plane_cap(uint16_t type, struct rd *value, const struct codepoints *cp,
			   struct pcep_open *open, struct pcep_fault *fault)
{
	if (type == PCEP_TLV_SR_CAP)
		return read_sr_cap(value, cp, &open->sr, fault);
	if (type == PCEP_TLV_SRV6_CAP)
		return read_srv6_cap(value, cp, &open->srv6, fault);
	return true;
}

static bool read_protection_cap(struct rd *value, uint16_t type, struct pcep_protection_cap *cap,
				struct pcep_fault *fault)
{
	const uint32_t flags = rd_u32(value);

	if (!cap->present && (flags & PROTECTION_FOR_SR || !(flags & PROTECTION_FOR_BIER)))
		*cap = (struct pcep_protection_cap){ true, flags & PROTECTION_FLAG_D,
						     flags & PROTECTION_FLAG_A };
	return pcep_value_done(value, type, fault);
}

/* RFC 8408 section 3 */
static bool read_pst_cap(struct rd *tlv, const struct codepoints *cp, struct pcep_open *open,
			 struct pcep_fault *fault)
{
	const uint8_t count = rd_u32(tlv);
	struct rd psts = rd_sub(tlv, count), value;
	uint16_t type;

	if (open->lists_psts)
		return true;
	open->lists_psts = true;
	if (!count)
		return malformed(fault, "PATH-SETUP-TYPE-CAPABILITY lists no setup type");
	while (psts.left)
		pcep_open_add_pst(open, rd_u8(&psts));
	rd_skip(tlv, MIN(-(size_t)count % 4, tlv->left));
	while (pcep_next_tlv(tlv, &type, &value)) {
		bool ok;

		if (type == cp->value[CP_PROTECTION_CAP])
			ok = read_protection_cap(&value, type, &open->protection, fault);
		else
			ok = read_plane_cap(type, &value, cp, open, fault);
		if (!ok)
			return false;
	}
	return pcep_tlvs_done(tlv, "PATH-SETUP-TYPE-CAPABILITY", fault);
}

/* @early collects the capabilities that early implementations send at the top level. */
static bool read_tlv(uint16_t type, struct rd *value, const struct codepoints *cp,
		     struct pcep_open *open, struct pcep_open *early, struct pcep_fault *fault)
{
	if (type == cp->value[CP_EARLY_SRV6_TLV]) {
		open->early_srv6.present = true;
		open->early_srv6.max_sl = rd_u16(value) >> 8;
		open->early_srv6.unlimited = rd_u16(value) & EARLY_FLAG_L;
		return pcep_value_done(value, type, fault);
	}
	if (type == cp->value[CP_SFC_CAP]) {
		open->sfc = (struct pcep_sfc_cap){ true, rd_u32(value) };
		return pcep_value_done(value, type, fault);
	}
	switch (type) {
	case PCEP_TLV_STATEFUL:
		open->stateful = true;
		open->stateful_flags = rd_u32(value);
		break;
	case PCEP_TLV_PST_CAP:
		return read_pst_cap(value, cp, open, fault);
	case PCEP_TLV_ASSOC_TYPES:
		while (value->left) {
			const uint16_t assoc = rd_u16(value);

			if (assoc && open->nassoc_types < PCEP_MAX_LISTED)
				open->assoc_types[open->nassoc_types++] = assoc;
		}
		break;
	case PCEP_TLV_MULTIPATH_CAP:
		open->multipaths = rd_u16(value);
		open->weights = rd_u16(value) & MULTIPATH_FLAG_W;
		break;
	case PCEP_TLV_SRPOLICY_CAP:
		if (open->srpolicy)
			return true;
		open->srpolicy = true;
		open->srpolicy_flags = rd_u32(value);
		break;
	default:
		return read_plane_cap(type, value, cp, early, fault);
	}
	return pcep_value_done(value, type, fault);
}

/* RFC 8664 Appendix A: a top-level capability counts only without the list of setup types. */
static void infer_psts(struct pcep_open *open, const struct pcep_open *early)
{
	open->sr = early->sr;
	open->sr.top_level = early->sr.present;
	open->srv6 = early->srv6;
	pcep_open_add_pst(open, PCEP_PST_RSVP);
	if (open->sr.present)
		pcep_open_add_pst(open, PCEP_PST_SR);
	if (open->srv6.present)
		pcep_open_add_pst(open, PCEP_PST_SRV6);
}

bool pcep_read_open_object(const struct pcep_object *obj, const struct codepoints *cp,
			   struct pcep_open *open, struct pcep_fault *fault)
{
	struct rd body = obj->body, value;
	const uint8_t version = rd_u8(&body) >> 5;
	struct pcep_open early = { 0 };
	uint16_t type;

	memset(open, 0, sizeof(*open));
	if (obj->type != 1 || body.overrun)
		return reject(fault, PCEP_E_BAD_OPEN, "the OPEN object is empty or not of type 1");
	if (version != PCEP_VERSION)
		return reject(fault, PCEP_E_VERSION, "the peer speaks PCEP version %u", version);
	open->keepalive = rd_u8(&body);
	open->dead_timer = rd_u8(&body);
	open->session_id = rd_u8(&body);
	while (pcep_next_tlv(&body, &type, &value))
		if (!read_tlv(type, &value, cp, open, &early, fault))
			return false;
	if (body.overrun)
		return reject(fault, PCEP_E_BAD_OPEN, "a TLV overruns the OPEN object");

	if (!open->lists_psts)
		infer_psts(open, &early);
	/* A sub-TLV without its setup type is ignored. */
	if (!pcep_open_has_pst(open, PCEP_PST_SR))
		memset(&open->sr, 0, sizeof(open->sr));
	if (!pcep_open_has_pst(open, PCEP_PST_SRV6))
		memset(&open->srv6, 0, sizeof(open->srv6));
	return true;
}

bool pcep_read_open(struct rd body, const struct codepoints *cp, struct pcep_open *open,
		    struct pcep_fault *fault)
{
	struct pcep_object obj, other;

	if (!pcep_next_object(&body, &obj) || obj.class != PCEP_OBJ_OPEN)
		return reject(fault, PCEP_E_BAD_OPEN, "the Open message has no OPEN object");
	while (pcep_next_object(&body, &other))
		if (other.class == PCEP_OBJ_OPEN)
			return reject(fault, PCEP_E_BAD_OPEN, "the Open has two OPEN objects");
	return pcep_read_open_object(&obj, cp, open, fault);
}

static void put_sr_cap(struct wr *wr, const struct codepoints *cp, const struct pcep_sr_cap *sr)
{
	const uint32_t flags = (sr->nai ? SR_FLAG_N : 0) | (sr->unlimited ? SR_FLAG_X : 0) |
			       (sr->psid ? cp->value[CP_PSID_CAP_MPLS] : 0);

	pcep_put_tlv_u32(wr, PCEP_TLV_SR_CAP, flags << 8 | sr->msd);
}

static void put_srv6_cap(struct wr *wr, const struct codepoints *cp,
			 const struct pcep_srv6_cap *srv6)
{
	const size_t tlv = pcep_begin_tlv(wr, PCEP_TLV_SRV6_CAP);

	wr_u32(wr, (srv6->nai ? SRV6_FLAG_N : 0) | (srv6->psid ? cp->value[CP_PSID_CAP_SRV6] : 0));
	for (uint8_t i = 0; i < srv6->nmsds; i++) {
		wr_u8(wr, srv6->msds[i].type);
		wr_u8(wr, srv6->msds[i].value);
	}
	pcep_end_tlv(wr, tlv);
}

static void put_pst_cap(struct wr *wr, const struct codepoints *cp, const struct pcep_open *open)
{
	const size_t tlv = pcep_begin_tlv(wr, PCEP_TLV_PST_CAP);

	wr_u32(wr, open->npsts);
	wr_bytes(wr, open->psts, open->npsts);
	if (open->sr.present)
		put_sr_cap(wr, cp, &open->sr);
	if (open->srv6.present)
		put_srv6_cap(wr, cp, &open->srv6);
	if (open->protection.present)
		pcep_put_tlv_u32(wr, cp->value[CP_PROTECTION_CAP],
				 (open->protection.detects ? PROTECTION_FLAG_D : 0) |
					 (open->protection.active ? PROTECTION_FLAG_A : 0));
	pcep_end_tlv(wr, tlv);
}

void pcep_put_open_object(struct wr *wr, const struct codepoints *cp, const struct pcep_open *open)
{
	const size_t obj = pcep_begin_object(wr, PCEP_OBJ_OPEN, 1);

	wr_u8(wr, PCEP_VERSION << 5);
	wr_u8(wr, open->keepalive);
	wr_u8(wr, open->dead_timer);
	wr_u8(wr, open->session_id);
	/* GoPCEP reads the first two TLVs at fixed offsets. */
	if (open->stateful)
		pcep_put_tlv_u32(wr, PCEP_TLV_STATEFUL, open->stateful_flags);
	if (open->sr.top_level)
		put_sr_cap(wr, cp, &open->sr);
	if (open->lists_psts)
		put_pst_cap(wr, cp, open);
	if (open->nassoc_types) {
		const size_t tlv = pcep_begin_tlv(wr, PCEP_TLV_ASSOC_TYPES);

		for (uint8_t i = 0; i < open->nassoc_types; i++)
			wr_u16(wr, open->assoc_types[i]);
		pcep_end_tlv(wr, tlv);
	}
	if (open->multipaths)
		pcep_put_tlv_u32(wr, PCEP_TLV_MULTIPATH_CAP,
				 (uint32_t)open->multipaths << 16 |
					 (open->weights ? MULTIPATH_FLAG_W : 0));
	if (open->srpolicy)
		pcep_put_tlv_u32(wr, PCEP_TLV_SRPOLICY_CAP, open->srpolicy_flags);
	if (open->early_srv6.present)
		pcep_put_tlv_u32(wr, cp->value[CP_EARLY_SRV6_TLV],
				 (uint32_t)open->early_srv6.max_sl << 24 |
					 (open->early_srv6.unlimited ? EARLY_FLAG_L : 0));
	if (open->sfc.present)
		pcep_put_tlv_u32(wr, cp->value[CP_SFC_CAP], open->sfc.msd);
	pcep_end(wr, obj);
}

void pcep_put_open(struct wr *wr, const struct codepoints *cp, const struct pcep_open *open)
{
	const size_t msg = pcep_begin_message(wr, PCEP_OPEN);

	pcep_put_open_object(wr, cp, open);
	pcep_end(wr, msg);
}
