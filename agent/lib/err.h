/* SPDX-License-Identifier: GPL-2.0 */
/* A failure: its kind, for programs, and its cause in words, for people. */
#ifndef LIB_ERR_H
#define LIB_ERR_H

#include "lib/util.h"

enum err_kind {
	ERR_INVALID,
	ERR_NAME_TAKEN,
	ERR_PATH_ID_TAKEN,
	ERR_LIMIT,
	ERR_NO_MEMORY,
	ERR_KERNEL,
	ERR_NO_ROUTE,
	ERR_TOO_DEEP,
	ERR_BAD_LABEL,
	ERR_BAD_PSID,
	ERR_NO_PSID,
	ERR_PAIR_DIRECTION,
	ERR_PAIR_CO_ROUTED,
	ERR_PAIR_ENDS,
	ERR_BAD_BSID,
	ERR_BSID_TAKEN,
	ERR_NO_BSID_LEFT,
	ERR_UNKNOWN_SID,
	ERR_UNKNOWN_NAI,
	ERR_NO_SRGB,
	ERR_SRGB_SIZE,
	ERR_NO_SRLB,
	ERR_SRLB_SIZE,
	ERR_UNVERIFIED,
};

#define ERR_MAX 320

struct err {
	enum err_kind kind;
	int errnum; /* with ERR_KERNEL */
	char msg[ERR_MAX];
};

void err_set(struct err *err, enum err_kind kind, const char *fmt, ...) PRINTF(3, 4);
void err_prefix(struct err *err, const char *fmt, ...) PRINTF(2, 3);
void err_errno(struct err *err, const char *fmt, ...) PRINTF(2, 3);
#define err_no_memory(err) err_set(err, ERR_NO_MEMORY, "out of memory")

/* Each is false, so that a check reads "return fail(...)". */
#define fail(err, kind, ...) (err_set(err, kind, __VA_ARGS__), false)
#define invalid(err, ...) fail(err, ERR_INVALID, __VA_ARGS__)
#define no_memory(err) (err_no_memory(err), false)
#define fail_errno(err, ...) (err_errno(err, __VA_ARGS__), false)
#define fail_in(err, ...) (err_prefix(err, __VA_ARGS__), false)

/* Keeps a copy of @text, or none for NULL, in @slot. True if that is a change. */
bool reason_set(char **slot, const char *text);

#endif
