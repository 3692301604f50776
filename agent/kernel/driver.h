/* SPDX-License-Identifier: GPL-2.0 */
/* What a device's driver can do, and which XDP program it has. */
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
/* False, with the reason, if the driver would drop what XDP redirects to it from some CPUs. */
bool driver_sends_from_every_cpu(struct netlink *nl, const struct link *link, struct err *why);
/* Whether the driver drops merged TCP that has been decapsulated, but is still marked as a tunnel's. */
bool driver_drops_stale_tunnels(struct netlink *nl, const struct link *link);
/* Makes the kernel finish the checksums of what it sends by @link. */
void driver_stop_checksumming(struct netlink *nl, const struct link *link);

#endif
