// SPDX-License-Identifier: GPL-2.0
#include "pcep/wire.h"

#include <stdarg.h>
#include <stdio.h>

#include "lib/text.h"

#define OBJECT_FLAG_P 0x02

void pcep_fault_set(struct pcep_fault *fault, enum pcep_code code, const char *fmt, ...)
{
	va_list ap;

	fault->code = code;
	va_start(ap, fmt);
	vsnprintf(fault->why, sizeof(fault->why), fmt, ap);
	va_end(ap);
}

struct pcep_header pcep_read_header(struct rd *rd)
{
	struct pcep_header header;

	header.version = rd_u8(rd) >> 5;
	header.type = rd_u8(rd);
	header.len = rd_u16(rd);
	return header;
}

bool pcep_next_object(struct rd *body, struct pcep_object *obj)
{
	uint16_t len;
	uint8_t flags;

	if (!body->left)
		return false;
	obj->class = rd_u8(body);
	flags = rd_u8(body);
	len = rd_u16(body);
	obj->type = flags >> 4;
	obj->mandatory = flags & OBJECT_FLAG_P;
	obj->body = rd_sub(body, len < 4 || len % 4 ? SIZE_MAX : len - 4U);
	return !body->overrun;
}

bool pcep_check_objects(struct rd body, struct pcep_fault *fault)
{
	struct pcep_object obj = { 0 };

	while (pcep_next_object(&body, &obj))
		;
	if (body.overrun)
		return reject(fault, PCEP_E_FRAMING,
			      "the length of an object of class %u does not fit its message",
			      obj.class);
	return true;
}

bool pcep_next_tlv(struct rd *rd, uint16_t *type, struct rd *value)
{
	uint16_t len;

	if (!rd->left)
		return false;
	*type = rd_u16(rd);
	len = rd_u16(rd);
	*value = rd_sub(rd, len);
	/* The last sub-TLV's padding lies outside its parent (RFC 8408 section 3). */
	rd_skip(rd, MIN(-(size_t)len % 4, rd->left));
	return !rd->overrun;
}

bool pcep_tlvs_done(const struct rd *rd, const char *object, struct pcep_fault *fault)
{
	if (rd->overrun)
		return malformed(fault, "%s is too short for its fields or a TLV overruns it",
				 object);
	return true;
}

bool pcep_value_done(const struct rd *value, uint16_t type, struct pcep_fault *fault)
{
	if (!rd_done(value))
		return malformed(fault, "TLV %u has the wrong length", type);
	return true;
}

bool pcep_read_name(struct rd *value, char *out, struct pcep_fault *fault)
{
	uint8_t octets[NAME_MAX_OCTETS];
	const size_t len = value->left;

	if (!len)
		return malformed(fault, "a name is empty");
	if (len > sizeof(octets))
		return reject(fault, PCEP_E_UNACCEPTABLE, "a name has %zu octets; the limit is %zu",
			      len, sizeof(octets));
	rd_bytes(value, octets, len);
	name_escape(octets, len, out);
	return true;
}

static size_t begin(struct wr *wr, uint16_t first_half)
{
	const size_t mark = wr->len;

	wr_u16(wr, first_half);
	wr_u16(wr, 0);
	return mark;
}

size_t pcep_begin_message(struct wr *wr, enum pcep_type type)
{
	return begin(wr, PCEP_VERSION << 13 | type);
}

size_t pcep_begin_object(struct wr *wr, enum pcep_class class, uint8_t type)
{
	return begin(wr, class << 8 | type << 4);
}

size_t pcep_begin_mandatory(struct wr *wr, enum pcep_class class, uint8_t type)
{
	return begin(wr, class << 8 | type << 4 | OBJECT_FLAG_P);
}

void pcep_end(struct wr *wr, size_t mark)
{
	wr_pad(wr);
	wr_u16_at(wr, mark + 2, wr->len - mark);
}

size_t pcep_begin_tlv(struct wr *wr, uint16_t type)
{
	wr_pad(wr);
	return begin(wr, type);
}

/* The next begin or pcep_end() adds the padding, so a TLV's length never counts it. */
void pcep_end_tlv(struct wr *wr, size_t mark)
{
	wr_u16_at(wr, mark + 2, wr->len - mark - 4);
}

void pcep_put_tlv_u32(struct wr *wr, uint16_t type, uint32_t value)
{
	const size_t tlv = pcep_begin_tlv(wr, type);

	wr_u32(wr, value);
	pcep_end_tlv(wr, tlv);
}

void pcep_put_tlv_name(struct wr *wr, uint16_t type, const char *name)
{
	uint8_t octets[NAME_MAX_OCTETS];
	size_t tlv, len;

	if (!name)
		return;
	len = name_unescape(name, octets);
	tlv = pcep_begin_tlv(wr, type);
	wr_bytes(wr, octets, MIN(len, sizeof(octets)));
	pcep_end_tlv(wr, tlv);
}

const char *pcep_type_name(uint8_t type)
{
	static const char *const names[PCEP_TYPE_MAX] = {
		"unknown", "Open",     "Keepalive", "PCReq", "PCRep", "PCNtf",	    "PCErr",
		"Close",   "PCMonReq", "PCMonRep",  "PCRpt", "PCUpd", "PCInitiate", "StartTLS",
	};

	return names[type < PCEP_TYPE_MAX ? type : 0];
}
