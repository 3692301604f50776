/* SPDX-License-Identifier: GPL-2.0 */
/* What a device's driver has, and can do, in the way of XDP. */
#ifndef KERNEL_DRIVER_H
#define KERNEL_DRIVER_H

#include "kernel/link.h"
#include "kernel/netlink.h"

/* The kernel drops a frame without a word if either end of a redirect lacks its part. */
struct driver_abilities {
	bool redirects;
	bool sends;
};

struct driver_abilities driver_abilities(struct netlink *nl, const struct link *link);
/* The ID of its program, or 0. */
uint32_t driver_xdp_program(struct netlink *nl, uint32_t ifindex);

#endif
