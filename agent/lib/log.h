/* SPDX-License-Identifier: GPL-2.0 */
/* Lines on standard error, limited in rate so that a peer cannot fill the disk. */
#ifndef LIB_LOG_H
#define LIB_LOG_H

#include "lib/util.h"

void log_line(const char *level, const char *fmt, ...) PRINTF(2, 3);

#define log_info(...) log_line("info", __VA_ARGS__)
#define log_warn(...) log_line("warning", __VA_ARGS__)
#define log_error(...) log_line("error", __VA_ARGS__)

uint64_t monotonic_ms(void);

#endif
