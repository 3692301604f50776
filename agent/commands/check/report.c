// SPDX-License-Identifier: GPL-2.0
#include "commands/check/report.h"

#include <stdarg.h>

void check_report(struct checker *c, enum level level, const char *subject, const char *fix,
		  const char *fmt, ...)
{
	static const char *const names[] = { "ok", "note", "problem" };
	struct out *o = &c->out;
	char finding[2048];
	va_list ap;

	va_start(ap, fmt);
	vsnprintf(finding, sizeof(finding), fmt, ap);
	va_end(ap);
	c->problems += level == LEVEL_PROBLEM;
	fix = level == LEVEL_OK ? NULL : fix;
	if (!o->opt.json) {
		printf("%-8s %-10s %s\n", names[level], subject, finding);
		if (fix)
			printf("%-19s fix: %s\n", "", fix);
		return;
	}
	out_row(o, NULL);
	out_str(o, "level", names[level]);
	out_str(o, "subject", subject);
	out_str(o, "finding", finding);
	out_str(o, "fix", fix);
	out_close(o);
}
