/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The model's values as they are in the saved state. One function reads or
 * writes each, so that the two ways cannot differ. New fields go at the end of
 * a record, where an older one reads as zeros.
 */
#ifndef POLICY_PACK_H
#define POLICY_PACK_H

#include "lib/cursor.h"
#include "lib/text.h"
#include "policy/record.h"
#include "policy/spec.h"
#include "policy/srdb.h"

/* It reads if @wr has no buffer. */
struct packer {
	struct rd rd;
	struct wr wr;
};

/* Room for what a spec that was read points to. */
struct unpacked_spec {
	struct path_spec spec;
	char names[3][NAME_STRLEN];
	struct constraints constraints;
	struct chain chain;
	struct pair_spec pair;
	struct seglist lists[MAX_PATH_LISTS];
	struct segment segs[MAX_PATH_LISTS][MAX_LIST_SEGMENTS];
	struct protection_buf protection;
};

/* Holds the largest spec, with the record around it. */
#define MAX_PACKED (256 << 10)

/* Each returns the value, which is @value only when writing. */
uint32_t pack_number(struct packer *p, uint32_t value, uint32_t max);
struct addr pack_addr(struct packer *p, struct addr addr);
struct sid pack_sid(struct packer *p, struct sid sid);
/* NULL and "" are alike. @buf holds NAME_STRLEN. */
const char *pack_name(struct packer *p, const char *name, char *buf);
struct srdb_spec pack_srdb(struct packer *p, struct srdb_spec spec);
/* Of @buf->spec. */
void pack_spec(struct packer *p, struct unpacked_spec *buf);

#define PACK(p, field) ((field) = pack_number(p, field, UINT32_MAX))

#endif
