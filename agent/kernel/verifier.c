// SPDX-License-Identifier: GPL-2.0
#include "kernel/verifier.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include <bpf/libbpf.h>

/* libbpf prints the verifier's log between these. */
#define LOG_BEGIN "-- BEGIN PROG LOAD LOG --\n"
#define LOG_END "-- END PROG LOAD LOG --"

static FILE *open_log;

static int print_to_log(enum libbpf_print_level level, const char *fmt, va_list ap) PRINTF(2, 0);

static int print_to_log(enum libbpf_print_level level, const char *fmt, va_list ap)
{
	if (level != LIBBPF_WARN || !open_log)
		return 0;
	return vfprintf(open_log, fmt, ap);
}

void verifier_log_start(struct verifier_log *log)
{
	*log = (struct verifier_log){ 0 };
	log->stream = open_memstream(&log->text, &log->size);
	open_log = log->stream;
	libbpf_set_print(print_to_log);
}

void verifier_log_stop(struct verifier_log *log)
{
	libbpf_set_print(NULL);
	open_log = NULL;
	if (log->stream)
		fclose(log->stream);
	free(log->text);
}

/* Returns the verifier's part of the log, without libbpf's own lines, or NULL if there is none. */
static char *verifier_text(struct verifier_log *log)
{
	char *begin, *end;

	if (!log->stream || fflush(log->stream))
		return NULL;
	begin = strstr(log->text, LOG_BEGIN);
	end = begin ? strstr(begin, LOG_END) : NULL;
	if (!end)
		return NULL;
	*end = '\0';
	return begin + strlen(LOG_BEGIN);
}

/* The verifier ends with its reason, and then a line of statistics. This overwrites @text. */
static const char *find_reason(char *text)
{
	const char *reason = NULL;
	char *rest;

	for (char *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest))
		if (strncmp(line, "processed ", strlen("processed ")) != 0)
			reason = line;
	return reason;
}

bool verifier_log_explain(struct verifier_log *log, const char *name, FILE *copy, struct err *err)
{
	const int errnum = errno;
	char *text = errnum == ENOMEM || errnum == EAGAIN ? NULL : verifier_text(log);
	const char *reason;

	if (text && copy)
		fprintf(copy, "The verifier's log of %s:\n%s", name, text);
	reason = text ? find_reason(text) : NULL;
	if (!reason) {
		errno = errnum;
		return fail_errno(err, "cannot load the eBPF program %s", name);
	}
	err_set(err, ERR_KERNEL,
		"the kernel's verifier refuses the eBPF program %s: %.160s (\"srpcc -d check\" shows its log)",
		name, reason);
	err->errnum = errnum;
	return true;
}
