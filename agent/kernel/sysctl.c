// SPDX-License-Identifier: GPL-2.0
#include "kernel/sysctl.h"

#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SYSCTL_ROOT "/proc/sys/net/"

static int open_sysctl(int flags, const char *fmt, va_list ap) PRINTF(2, 0);

static int open_sysctl(int flags, const char *fmt, va_list ap)
{
	char path[128] = SYSCTL_ROOT;

	vsnprintf(path + strlen(SYSCTL_ROOT), sizeof(path) - strlen(SYSCTL_ROOT), fmt, ap);
	return open(path, flags | O_CLOEXEC);
}

int sysctl_read(const char *fmt, ...)
{
	char text[16] = "";
	ssize_t len;
	va_list ap;
	int fd;

	va_start(ap, fmt);
	fd = open_sysctl(O_RDONLY, fmt, ap);
	va_end(ap);
	if (fd < 0)
		return -1;
	len = read(fd, text, sizeof(text) - 1);
	close(fd);
	return len > 0 ? (int)strtol(text, NULL, 10) : -1;
}

bool sysctl_write(int value, const char *fmt, ...)
{
	va_list ap;
	bool ok;
	int fd;

	va_start(ap, fmt);
	fd = open_sysctl(O_WRONLY, fmt, ap);
	va_end(ap);
	if (fd < 0)
		return false;
	ok = dprintf(fd, "%d\n", value) > 0;
	close(fd);
	return ok;
}

void sysctl_ensure(int value, const char *tree, const char *device, const char *name)
{
	const int now = sysctl_read("%s/conf/%s/%s", tree, device, name);

	if (now >= 0 && now != value)
		sysctl_write(value, "%s/conf/%s/%s", tree, device, name);
}
