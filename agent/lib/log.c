// SPDX-License-Identifier: GPL-2.0
#include "lib/log.h"

#include <stdarg.h>
#include <stdio.h>
#include <time.h>

#define LOG_INTERVAL_MS 20ULL
#define LOG_BURST 500

uint64_t monotonic_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (uint64_t)now.tv_sec * 1000 + (uint64_t)now.tv_nsec / 1000000;
}

void log_line(const char *level, const char *fmt, ...)
{
	static uint64_t bucket_full_at, suppressed;
	const uint64_t now = monotonic_ms();
	char line[2048];
	va_list ap;

	if (bucket_full_at > now + LOG_BURST * LOG_INTERVAL_MS) {
		suppressed++;
		return;
	}
	bucket_full_at = MAX(bucket_full_at, now) + LOG_INTERVAL_MS;
	if (suppressed)
		fprintf(stderr, "warning: %ju log lines suppressed\n", (uintmax_t)suppressed);
	suppressed = 0;

	va_start(ap, fmt);
	vsnprintf(line, sizeof(line), fmt, ap);
	va_end(ap);
	fprintf(stderr, "%s: %s\n", level, line);
}
