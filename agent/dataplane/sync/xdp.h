/* SPDX-License-Identifier: GPL-2.0 */
/* The XDP program on interfaces. Where it cannot be had, tc does all, and a warning says why. */
#ifndef DATAPLANE_SYNC_XDP_H
#define DATAPLANE_SYNC_XDP_H

#include "dataplane/internal.h"

void xdp_sync(struct dataplane *dp, struct iface *iface, const struct link *link);
void xdp_leave(struct dataplane *dp, struct iface *iface, uint32_t ifindex);
/* What a device can do changes without an event. */
void xdp_poll(struct dataplane *dp);
/* Notes those that an earlier agent left, which takes CAP_SYS_ADMIN. */
void xdp_find_programs(struct dataplane *dp);
/* Removes them where no interface asks for XDP. */
void xdp_sweep(struct dataplane *dp);

#endif
