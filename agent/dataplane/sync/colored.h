/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The kernel's routes for coloured BGP prefixes. They lie over the routing daemon's, and go
 * with their policy's nexthop, so the daemon's routes take over in one step.
 */
#ifndef DATAPLANE_SYNC_COLORED_H
#define DATAPLANE_SYNC_COLORED_H

#include "dataplane/resource/resource.h"

int sync_colored(struct model *m, const struct prefix *prefix, const struct colored_rule *rule,
		 const struct ride *ride);
void sync_colored_drop(struct model *m, const struct prefix *prefix, uint32_t table);
/* Reconciles the patterns of these routes. */
void sync_rides(struct resources *res);
/*
 * Compares these routes with the kernel's, since the inventory does not have them. Strays are
 * deleted, and missing ones are written by the next review. A takeover adopts what it can.
 */
void sync_colored_audit(struct resources *res);
/* Whether the route message @msg is about one of them. */
bool sync_colored_owns(const struct nlmsghdr *msg);

#endif
