/* SPDX-License-Identifier: GPL-2.0 */
/*
 * PCEP's three nested frames: message, object and TLV (RFC 5440 sections 6.1,
 * 7.1 and 7.2). Lengths and padding are checked and written here only.
 */
#ifndef PCEP_WIRE_H
#define PCEP_WIRE_H

#include "sr/codepoint.h"
#include "lib/cursor.h"
#include "pcep/proto.h"

/* What is wrong with a received message, and the error code that says so to the peer. */
struct pcep_fault {
	enum pcep_code code;
	char why[ERR_MAX];
};

void pcep_fault_set(struct pcep_fault *fault, enum pcep_code code, const char *fmt, ...)
	PRINTF(3, 4);

#define reject(fault, code, ...) (pcep_fault_set(fault, code, __VA_ARGS__), false)
#define malformed(fault, ...) reject(fault, PCEP_E_MALFORMED, __VA_ARGS__)

/* How one peer departs from the RFCs' encodings. */
struct pcep_dialect {
	const struct codepoints *cp;
	bool early_srv6; /* write SRv6 as draft-negi-pce-segment-routing-ipv6-00 does */
	bool sr_type_5; /* write SR subobjects with the type of the early drafts */
	bool odl_srv6; /* read the SID structure before the NAI, and trust length over F */
};

struct pcep_header {
	uint8_t version;
	uint8_t type; /* enum pcep_type, or one we do not know */
	uint16_t len;
};

struct pcep_object {
	uint8_t class;
	uint8_t type;
	bool mandatory; /* the P flag */
	struct rd body;
};

struct pcep_header pcep_read_header(struct rd *rd);
/* Whether @body is a whole number of objects. The functions that take a body rely on it. */
bool pcep_check_objects(struct rd body, struct pcep_fault *fault);
bool pcep_next_object(struct rd *body, struct pcep_object *obj);
/* Takes the next TLV off @rd. False at the end, when @rd->overrun tells whether one overran. */
bool pcep_next_tlv(struct rd *rd, uint16_t *type, struct rd *value);
/* Checks, after a loop over TLVs, that nothing overran @object. */
bool pcep_tlvs_done(const struct rd *rd, const char *object, struct pcep_fault *fault);
/* Checks that the value of a TLV was exactly as long as what was read from it. */
bool pcep_value_done(const struct rd *value, uint16_t type, struct pcep_fault *fault);
/* Reads a name into @out, which holds NAME_STRLEN. */
bool pcep_read_name(struct rd *value, char *out, struct pcep_fault *fault);

/*
 * Each begin function returns a mark to pass to its end function. pcep_end() ends both
 * messages and objects.
 */
size_t pcep_begin_message(struct wr *wr, enum pcep_type type);
size_t pcep_begin_object(struct wr *wr, enum pcep_class class, uint8_t type);
size_t pcep_begin_mandatory(struct wr *wr, enum pcep_class class, uint8_t type);
void pcep_end(struct wr *wr, size_t mark);
size_t pcep_begin_tlv(struct wr *wr, uint16_t type);
void pcep_end_tlv(struct wr *wr, size_t mark);
void pcep_put_tlv_u32(struct wr *wr, uint16_t type, uint32_t value);
void pcep_put_tlv_name(struct wr *wr, uint16_t type, const char *name);

const char *pcep_type_name(uint8_t type);

#endif
