/* SPDX-License-Identifier: GPL-2.0 */
/* The XDP program on interfaces. Where it cannot run, tc does all the work and a warning says why. */
#ifndef DATAPLANE_SYNC_XDP_H
#define DATAPLANE_SYNC_XDP_H

#include "dataplane/resource/resource.h"
#include "policy/iface.h"

void sync_xdp(struct resources *res, struct iface *iface, const struct link *link);
void sync_xdp_drop(struct resources *res, struct iface *iface, uint32_t ifindex);
/* Removes an earlier agent's program from the devices where no interface asks for XDP. */
void sync_xdp_sweep(struct resources *res);

#endif
