// SPDX-License-Identifier: GPL-2.0
#include "cli/socket.h"

#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

const char *ctl_directory(void)
{
	return secure_getenv("SRPCC_RUN_DIR") ?: "/run/srpcc";
}

/* Unlike a namespace's inode number, its cookie is never used again before a reboot. */
static bool netns_cookie(uint64_t *cookie, struct err *err)
{
	const int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	socklen_t len = sizeof(*cookie);
	bool ok = true;

	if (fd < 0 || getsockopt(fd, SOL_SOCKET, SO_NETNS_COOKIE, cookie, &len))
		ok = fail_errno(err, "cannot identify the network namespace");
	if (fd >= 0)
		close(fd);
	return ok;
}

bool ctl_path(const char *service, const char *suffix, char *path, size_t size, struct err *err)
{
	uint64_t cookie;

	if (!netns_cookie(&cookie, err))
		return false;
	if ((size_t)snprintf(path, size, "%s/%s-%ju%s", ctl_directory(), service, (uintmax_t)cookie,
			     suffix) >= size)
		return invalid(err, "the name of the control socket in \"%s\" is too long",
			       ctl_directory());
	return true;
}

bool ctl_address(const char *service, struct sockaddr_un *addr, struct err *err)
{
	*addr = (struct sockaddr_un){ .sun_family = AF_UNIX };
	return ctl_path(service, ".sock", addr->sun_path, sizeof(addr->sun_path), err);
}
