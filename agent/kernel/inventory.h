/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Our routes, nexthops, neighbours and rules, as the kernel has them.
 *
 * While an inventory is open, it screens every netlink request. A request for an
 * object that the kernel already has is not sent. A request for an object that
 * differs is turned into a replacement. So the caller can write everything again
 * without disturbing a packet. Whatever it has not asked for by the end is stale.
 */
#ifndef KERNEL_INVENTORY_H
#define KERNEL_INVENTORY_H

#include "kernel/netlink.h"

struct inventory;

struct inventory_scope {
	/* The permanent neighbours of this device are ours. It may be made while the inventory is open. */
	const uint32_t *ifindex;
	bool mpls; /* the kernel has an MPLS table */
	netlink_reader *found; /* optional: it is called for each object of ours */
	void *found_arg;
};

struct inventory *inventory_open(struct netlink *nl, const struct inventory_scope *scope,
				 struct err *err);
/* Returns the ID of the nexthop that our route has, or 0. */
uint32_t inventory_nexthop_of(const struct inventory *inv, const struct prefix *prefix,
			      uint32_t table, uint32_t metric);
/* Deletes what is stale. Returns how many objects have been written or deleted. */
size_t inventory_close(struct inventory *inv);

#endif
