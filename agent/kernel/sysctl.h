/* SPDX-License-Identifier: GPL-2.0 */
/* The settings under /proc/sys/net. Each @fmt gives a path below that directory. */
#ifndef KERNEL_SYSCTL_H
#define KERNEL_SYSCTL_H

#include "lib/util.h"

/* Returns -1 if the kernel has no such setting. */
int sysctl_read(const char *fmt, ...) PRINTF(1, 2);
bool sysctl_write(int value, const char *fmt, ...) PRINTF(2, 3);
/* Writes a device's setting only if it differs, since some writes have side effects. */
void sysctl_ensure(int value, const char *tree, const char *device, const char *name);

#endif
