/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Endpoint behaviours as the kernel's seg6local routes. @table is the one in which the
 * behaviour looks packets up, or 0 for the main table, and @vrf says that it is a VRF's.
 */
#ifndef DATAPLANE_SYNC_SEG6LOCAL_H
#define DATAPLANE_SYNC_SEG6LOCAL_H

#include "kernel/netlink.h"
#include "policy/local.h"

bool seg6local_can(const struct local_spec *spec, struct sid_shape shape, uint32_t table, bool vrf);
/* Adds the behaviour to the route that @msg is about. */
void seg6local_put(struct nlmsghdr *msg, const struct local_spec *spec, uint32_t table, bool vrf);

#endif
