/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Our routes, nexthops, neighbours and rules, as the kernel has them.
 *
 * While an inventory is open it screens every request. One that the kernel has
 * already met is not sent, and one for an object that differs replaces it. So
 * the reconciler can write everything again without disturbing a packet, and
 * what it has not asked for in the end is stale.
 */
#ifndef KERNEL_INVENTORY_H
#define KERNEL_INVENTORY_H

#include "dataplane/internal.h"

struct inventory;

/* @found, if any, also sees each object. */
struct inventory *inventory_open(struct dataplane *dp, netlink_reader *found, struct err *err);
/* The nexthop that our route has, or 0. */
uint32_t inventory_nexthop_of(const struct inventory *inv, const struct prefix *prefix,
			      uint32_t table, uint32_t metric);
/* Deletes what is stale. Returns how many objects have been written or deleted. */
size_t inventory_close(struct inventory *inv);

#endif
