/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's neighbour table. */
#ifndef KERNEL_NEIGHBOR_H
#define KERNEL_NEIGHBOR_H

#include <linux/if_ether.h>
#include <linux/neighbour.h>

#include "kernel/netlink.h"

#define NUD_USABLE (NUD_PERMANENT | NUD_NOARP | NUD_REACHABLE | NUD_STALE | NUD_DELAY | NUD_PROBE)

struct neighbor_key {
	uint32_t ifindex;
	struct addr addr;
};

struct neighbor_entry {
	struct neighbor_key key;
	uint16_t state;
	uint8_t flags;
	uint8_t mac[ETH_ALEN];
};

/* Reads an event, or a message of a dump. */
struct neighbor_entry neighbor_read(const struct nlmsghdr *msg);
/* The result is all zero if the kernel has no such entry. */
struct neighbor_entry neighbor_get(struct netlink *nl, const struct neighbor_key *key);
/* Has the kernel resolve or confirm the neighbour, as if it had a packet to send there. */
void neighbor_use(struct netlink *nl, const struct neighbor_key *key);
bool neighbor_add_permanent(struct netlink *nl, const struct neighbor_key *key, const uint8_t *mac,
			    struct err *err);
void neighbor_delete(struct netlink *nl, const struct neighbor_key *key);

#endif
