// SPDX-License-Identifier: GPL-2.0
#include "lib/log.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#define LOG_INTERVAL_MS 20ULL
#define LOG_BURST 500

uint64_t monotonic_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (uint64_t)now.tv_sec * NSEC_PER_SEC + (uint64_t)now.tv_nsec;
}

uint64_t monotonic_ms(void)
{
	return monotonic_ns() / NSEC_PER_MSEC;
}

static bool quiet;

void log_quiet(void)
{
	quiet = true;
}

struct bucket {
	uint64_t full_at_ms;
	uint64_t suppressed;
};

static void write_line(struct bucket *bucket, const char *level, const char *fmt, va_list ap)
	PRINTF(3, 0);

static void write_line(struct bucket *bucket, const char *level, const char *fmt, va_list ap)
{
	const uint64_t now = monotonic_ms();
	char line[2048];

	if (quiet && !strcmp(level, "info"))
		return;
	if (bucket->full_at_ms > now + LOG_BURST * LOG_INTERVAL_MS) {
		bucket->suppressed++;
		return;
	}
	bucket->full_at_ms = MAX(bucket->full_at_ms, now) + LOG_INTERVAL_MS;
	if (bucket->suppressed)
		fprintf(stderr, "warning: %ju log lines suppressed\n",
			(uintmax_t)bucket->suppressed);
	bucket->suppressed = 0;
	vsnprintf(line, sizeof(line), fmt, ap);
	fprintf(stderr, "%s: %s\n", level, line);
}

void log_line(const char *level, const char *fmt, ...)
{
	static struct bucket bucket;
	va_list ap;

	va_start(ap, fmt);
	write_line(&bucket, level, fmt, ap);
	va_end(ap);
}

void log_urgent(const char *level, const char *fmt, ...)
{
	static struct bucket bucket;
	va_list ap;

	va_start(ap, fmt);
	write_line(&bucket, level, fmt, ap);
	va_end(ap);
}
