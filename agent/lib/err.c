// SPDX-License-Identifier: GPL-2.0
#include "lib/err.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void err_set(struct err *err, unsigned int kind, const char *fmt, ...)
{
	va_list ap;

	err->kind = kind;
	err->errnum = 0;
	va_start(ap, fmt);
	vsnprintf(err->msg, sizeof(err->msg), fmt, ap);
	va_end(ap);
}

static void put_context(struct err *err, const char *cause, const char *fmt, va_list ap)
	PRINTF(3, 0);

static void put_context(struct err *err, const char *cause, const char *fmt, va_list ap)
{
	size_t len;

	vsnprintf(err->msg, sizeof(err->msg), fmt, ap);
	len = strlen(err->msg);
	snprintf(err->msg + len, sizeof(err->msg) - len, ": %.*s", ERR_MAX - 3, cause);
}

void err_prefix(struct err *err, const char *fmt, ...)
{
	const struct err cause = *err;
	va_list ap;

	va_start(ap, fmt);
	put_context(err, cause.msg, fmt, ap);
	va_end(ap);
}

void err_errno(struct err *err, const char *fmt, ...)
{
	va_list ap;

	err->kind = ERR_KERNEL;
	err->errnum = errno;
	va_start(ap, fmt);
	put_context(err, strerror(err->errnum), fmt, ap);
	va_end(ap);
}

bool reason_set(char **slot, const char *text)
{
	if (!*slot && !text)
		return false;
	if (*slot && text && !strcmp(*slot, text))
		return false;
	free(*slot);
	*slot = text ? strdup(text) : NULL;
	return true;
}
