/* SPDX-License-Identifier: GPL-2.0 */
/* What a device's driver can do with XDP, and which program it has. */
#ifndef KERNEL_DRIVER_H
#define KERNEL_DRIVER_H

#include "kernel/link.h"
#include "kernel/netlink.h"

/*
 * The kernel silently drops a redirected frame unless the first device redirects and the
 * second sends.
 */
struct driver_abilities {
	bool redirects;
	bool sends;
};

struct driver_abilities driver_abilities(struct netlink *nl, const struct link *link);
/* Returns the ID of the device's XDP program, or 0. */
uint32_t driver_xdp_program(struct netlink *nl, uint32_t ifindex);

#endif
