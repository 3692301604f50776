/* SPDX-License-Identifier: GPL-2.0 */
/* The findings of "srpcc check", as text or JSON. */
#ifndef COMMANDS_CHECK_REPORT_H
#define COMMANDS_CHECK_REPORT_H

#include "commands/check/check.h"

enum level {
	LEVEL_OK,
	LEVEL_NOTE,
	LEVEL_PROBLEM,
};

struct checker {
	struct client *client;
	struct out out;
	unsigned int problems;
};

/* @fix is optional. */
void check_report(struct checker *c, enum level level, const char *subject, const char *fix,
		  const char *fmt, ...) PRINTF(5, 6);

#endif
