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

/* A packer writes to @wr if that has a buffer, and otherwise reads from @rd. */
struct packer {
	struct rd rd;
	struct wr wr;
};

/* A spec that was read, with buffers for all that it points to. */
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

/* This many bytes hold the largest spec, with the record around it. */
#define MAX_PACKED (256 << 10)

/* When writing, each of these returns the value given. When reading, it returns the value read. */
uint32_t pack_number(struct packer *p, uint32_t value, uint32_t max);
struct addr pack_addr(struct packer *p, struct addr addr);
struct sid pack_sid(struct packer *p, struct sid sid);
/* An empty name is read as NULL. @buf holds NAME_STRLEN bytes. */
const char *pack_name(struct packer *p, const char *name, char *buf);
struct srdb_spec pack_srdb(struct packer *p, struct srdb_spec spec);
/* Reads or writes @buf->spec. */
void pack_spec(struct packer *p, struct unpacked_spec *buf);

#define PACK(p, field) ((field) = pack_number(p, field, UINT32_MAX))

#endif
