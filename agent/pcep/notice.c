// SPDX-License-Identifier: GPL-2.0
#include "pcep/notice.h"

/* RFC 5284: an RSVP object that carries an error in words. */
#define USER_ERROR_SPEC_CLASS 194
#define USER_ERROR_SPEC_FIXED_LEN 12

static void read_user_error(struct rd *value, char *text)
{
	uint8_t octets[UINT8_MAX], len;

	rd_skip(value, 2);
	if (rd_u8(value) != USER_ERROR_SPEC_CLASS)
		return;
	rd_skip(value, 1 + 4 + 1); /* C-Type, enterprise, sub-organisation */
	len = rd_u8(value);
	rd_skip(value, 2);
	rd_bytes(value, octets, len);
	if (!value->overrun)
		name_escape(octets, strnlen((const char *)octets, len), text);
}

static void put_user_error(struct wr *wr, const char *text)
{
	const size_t len = strnlen(text, UINT8_MAX);
	const size_t tlv = pcep_begin_tlv(wr, PCEP_TLV_RSVP_ERROR);

	wr_u16(wr, USER_ERROR_SPEC_FIXED_LEN + roundup(len, 4));
	wr_u8(wr, USER_ERROR_SPEC_CLASS);
	wr_u8(wr, 1);
	wr_u32(wr, 0);
	wr_u16(wr, len);
	wr_u16(wr, 0);
	wr_bytes(wr, text, len);
	wr_pad(wr);
	pcep_end_tlv(wr, tlv);
}

static bool read_code(struct rd *body, struct pcep_notice *notice, struct pcep_fault *fault)
{
	struct rd value;
	uint16_t type;

	notice->code = rd_u32(body);
	while (pcep_next_tlv(body, &type, &value))
		if (type == PCEP_TLV_RSVP_ERROR)
			read_user_error(&value, notice->text);
	return pcep_tlvs_done(body, "the error or notification", fault);
}

bool pcep_read_notice(struct rd *body, const struct codepoints *cp, struct pcep_notice *notice,
		      struct pcep_fault *fault)
{
	struct rd ahead = *body;
	struct pcep_object obj;
	bool has_code = false;

	memset(notice, 0, sizeof(*notice));
	for (; pcep_next_object(&ahead, &obj); *body = ahead) {
		switch (obj.class) {
		case PCEP_OBJ_SRP:
		case PCEP_OBJ_RP:
			/*
			 * After a code, an ID begins the next notice, unless it ends the
			 * message.
			 */
			if (has_code && (notice->nids || ahead.left))
				return true;
			notice->by_rp = obj.class == PCEP_OBJ_RP;
			rd_skip(&obj.body, 4);
			if (notice->nids < PCEP_MAX_NOTICE_IDS)
				notice->ids[notice->nids++] = rd_u32(&obj.body);
			break;
		case PCEP_OBJ_ERROR:
		case PCEP_OBJ_NOTIFICATION:
			if (!has_code && !read_code(&obj.body, notice, fault))
				return false;
			has_code = true;
			break;
		case PCEP_OBJ_LSP:
			notice->plsp_id = rd_u32(&obj.body) >> 12;
			break;
		case PCEP_OBJ_OPEN:
			notice->has_open = true;
			if (!pcep_read_open_object(&obj, cp, &notice->open, fault))
				return false;
			break;
		default:
			break;
		}
	}
	if (!has_code)
		return malformed(fault, "the message has no error or notification");
	return true;
}

static void put_ids(struct wr *wr, const struct pcep_notice *notice)
{
	for (uint32_t i = 0; i < notice->nids; i++)
		pcep_put_request_id(wr, notice->by_rp, notice->ids[i]);
}

void pcep_put_notice(struct wr *wr, enum pcep_type type, const struct codepoints *cp,
		     const struct pcep_notice *notice)
{
	const size_t msg = pcep_begin_message(wr, type);
	size_t obj;

	if (!notice->ids_last)
		put_ids(wr, notice);
	obj = pcep_begin_object(wr, type == PCEP_ERROR ? PCEP_OBJ_ERROR : PCEP_OBJ_NOTIFICATION, 1);
	wr_u32(wr, notice->code);
	if (notice->text[0])
		put_user_error(wr, notice->text);
	pcep_end(wr, obj);
	if (notice->plsp_id) {
		const struct pcep_lsp lsp = { .plsp_id = notice->plsp_id };

		pcep_put_lsp(wr, cp, &lsp);
	}
	if (notice->ids_last)
		put_ids(wr, notice);
	if (notice->has_open)
		pcep_put_open_object(wr, cp, &notice->open);
	pcep_end(wr, msg);
}

bool pcep_read_close(struct rd body, uint8_t *reason, struct pcep_fault *fault)
{
	struct pcep_object obj;

	if (!pcep_next_object(&body, &obj) || obj.class != PCEP_OBJ_CLOSE)
		return malformed(fault, "the Close message has no CLOSE object");
	*reason = rd_u32(&obj.body);
	return pcep_tlvs_done(&obj.body, "the CLOSE object", fault);
}

void pcep_put_close(struct wr *wr, enum pcep_close_reason reason)
{
	const size_t msg = pcep_begin_message(wr, PCEP_CLOSE);
	const size_t obj = pcep_begin_object(wr, PCEP_OBJ_CLOSE, 1);

	wr_u32(wr, reason);
	pcep_end(wr, obj);
	pcep_end(wr, msg);
}

const char *pcep_error_name(uint16_t code, const struct codepoints *cp)
{
	static const struct {
		enum pcep_code code;
		const char *name;
	} values[] = {
		{ PCEP_E_SR_DEPTH, "too many SR-MPLS segments" },
		{ PCEP_E_SRV6_DEPTH, "too many SRv6 segments" },
		{ PCEP_E_BAD_LABEL, "bad label value" },
		{ PCEP_E_MALFORMED, "malformed object" },
		{ PCEP_E_UNKNOWN_SID, "unknown SID" },
		{ PCEP_E_UNKNOWN_NAI, "NAI cannot be resolved" },
		{ PCEP_E_NOT_DELEGATED, "the path is not delegated" },
		{ PCEP_E_UNKNOWN_PLSP_ID, "unknown PLSP-ID" },
		{ PCEP_E_INITIATE_LIMIT, "limit of PCE-initiated paths reached" },
		{ PCEP_E_NOT_INITIATED, "the path is not PCE-initiated" },
		{ PCEP_E_NAME_IN_USE, "the name is in use" },
		{ PCEP_E_UNACCEPTABLE, "unacceptable parameters" },
	};
	static const char *const types[] = {
		[1] = "session establishment failure",
		[2] = "capability not supported",
		[3] = "unknown object",
		[4] = "object not supported",
		[5] = "policy violation",
		[6] = "mandatory object missing",
		[8] = "unknown request",
		[9] = "second session",
		[10] = "invalid object",
		[19] = "invalid operation",
		[20] = "state synchronisation error",
		[21] = "invalid path setup type",
		[23] = "bad parameter value",
		[24] = "instantiation error",
		[25] = "StartTLS failure",
		[26] = "association error",
		[32] = "binding SID failure",
	};
	const unsigned int type = PCEP_CODE_TYPE(code);

	for (size_t i = 0; i < ARRAY_SIZE(values); i++)
		if (values[i].code == code)
			return values[i].name;
	if (type == cp->value[CP_PSID_ERROR])
		return "Path Segment failure";
	return type < ARRAY_SIZE(types) && types[type] ? types[type] : "unknown error";
}

const char *pcep_close_name(uint8_t reason)
{
	static const char *const names[] = {
		"unknown reason",
		"no explanation",
		"dead timer expired",
		"malformed message",
		"too many unknown requests",
		"too many unknown messages",
	};

	return names[reason < ARRAY_SIZE(names) ? reason : 0];
}
