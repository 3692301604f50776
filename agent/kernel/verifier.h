/* SPDX-License-Identifier: GPL-2.0 */
/* Catches what libbpf prints while it loads a program, and turns a refusal into one line. */
#ifndef KERNEL_VERIFIER_H
#define KERNEL_VERIFIER_H

#include <stdio.h>

#include "lib/err.h"

struct verifier_log {
	FILE *stream;
	char *text;
	size_t size;
};

/* libbpf has one printer for the whole process, so only one log can be open at a time. */
void verifier_log_start(struct verifier_log *log);
void verifier_log_stop(struct verifier_log *log);

/*
 * Says in @err why the program @name has just failed to load, with errno as the load left it.
 * Returns true if the verifier refused it. The whole log is then written to @copy, if that is set.
 */
bool verifier_log_explain(struct verifier_log *log, const char *name, FILE *copy, struct err *err);

#endif
