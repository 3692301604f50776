/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's nexthop objects. With @exists, each function replaces the one that has @id. */
#ifndef KERNEL_NEXTHOP_H
#define KERNEL_NEXTHOP_H

#include "kernel/route.h"
#include "sr/segment.h"
#include "uapi/maps.h"

/* Writes a nexthop with the device, the IPv6 gateway and any labels of @via. */
bool nexthop_set_gateway(struct netlink *nl, uint32_t id, bool exists, const struct nexthop *via,
			 struct err *err);
/* Adds a nexthop on which the kernel's seg6 imposes the header of @list. */
bool nexthop_add_seg6(struct netlink *nl, uint32_t id, uint32_t ifindex,
		      const struct srpcc_list *list, struct err *err);
/* Returns how much the kernel takes off the MTU of a route that uses such a nexthop. */
uint32_t nexthop_seg6_headroom(const struct srpcc_list *list);
/* A group has at most MAX_PATH_LISTS members. */
bool nexthop_set_group(struct netlink *nl, uint32_t id, bool exists, const uint32_t *members,
		       const uint32_t *weights, uint32_t count, struct err *err);
/* The kernel also deletes every route that uses the nexthop. */
void nexthop_delete(struct netlink *nl, uint32_t id);

/* Sets the namespace's source address for seg6. An unset @source leaves the choice to the kernel. */
bool seg6_set_source(const struct addr *source, struct err *err);

#endif
