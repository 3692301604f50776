/* SPDX-License-Identifier: GPL-2.0 */
/* Lines on standard error, limited in rate so that a peer cannot fill the disk. */
#ifndef LIB_LOG_H
#define LIB_LOG_H

#include "lib/util.h"

void log_line(const char *level, const char *fmt, ...) PRINTF(2, 3);
/* Like log_line(), but with its own rate limit, so that routine lines cannot crowd it out. */
void log_urgent(const char *level, const char *fmt, ...) PRINTF(2, 3);
/* Suppresses info lines from now on, leaving warnings and errors. */
void log_quiet(void);

#define log_info(...) log_line("info", __VA_ARGS__)
#define log_warn(...) log_line("warning", __VA_ARGS__)
#define log_error(...) log_line("error", __VA_ARGS__)

#define NSEC_PER_USEC 1000ULL
#define NSEC_PER_MSEC 1000000ULL
#define NSEC_PER_SEC 1000000000ULL

uint64_t monotonic_ns(void);
uint64_t monotonic_ms(void);

#endif
