/* SPDX-License-Identifier: GPL-2.0 */
/* The settings under /proc/sys/net. Each @fmt gives a path below that directory. */
#ifndef KERNEL_SYSCTL_H
#define KERNEL_SYSCTL_H

#include "lib/util.h"

/* Returns -1 if the kernel has no such setting. */
int sysctl_read(const char *fmt, ...) PRINTF(1, 2);
bool sysctl_write(int value, const char *fmt, ...) PRINTF(2, 3);

#endif
