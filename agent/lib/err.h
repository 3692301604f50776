/* SPDX-License-Identifier: GPL-2.0 */
/* A failure: its kind, for programs, and its cause in words, for people. */
#ifndef LIB_ERR_H
#define LIB_ERR_H

#include "lib/util.h"

enum err_kind {
	ERR_INVALID,
	ERR_LIMIT,
	ERR_NO_MEMORY,
	ERR_KERNEL,
	ERR_FIRST_OWN, /* a program numbers its own kinds from here */
};

#define ERR_MAX 320

struct err {
	unsigned int kind; /* an enum err_kind, or one of the program's own */
	int errnum; /* the errno, if @kind is ERR_KERNEL */
	char msg[ERR_MAX];
};

void err_set(struct err *err, unsigned int kind, const char *fmt, ...) PRINTF(3, 4);
void err_prefix(struct err *err, const char *fmt, ...) PRINTF(2, 3);
void err_errno(struct err *err, const char *fmt, ...) PRINTF(2, 3);
#define err_no_memory(err) err_set(err, ERR_NO_MEMORY, "out of memory")

/* Each of these sets the error and evaluates to false, so a check reads "return fail(...)". */
#define fail(err, kind, ...) (err_set(err, kind, __VA_ARGS__), false)
#define invalid(err, ...) fail(err, ERR_INVALID, __VA_ARGS__)
#define no_memory(err) (err_no_memory(err), false)
#define fail_errno(err, ...) (err_errno(err, __VA_ARGS__), false)
#define fail_in(err, ...) (err_prefix(err, __VA_ARGS__), false)

/* Replaces the string in @slot with a copy of @text, or with NULL. True if it changed. */
bool reason_set(char **slot, const char *text);

#endif
