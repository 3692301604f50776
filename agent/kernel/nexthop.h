/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel nexthop objects that stand for policies. */
#ifndef KERNEL_NEXTHOP_H
#define KERNEL_NEXTHOP_H

#include "dataplane/internal.h"

/* A nexthop into eBPF on the anchor; with @mpls, under a label that eBPF then replaces. */
bool nexthop_set_anchor(struct dataplane *dp, uint32_t id, bool exists, enum srpcc_job job,
			uint32_t slot, bool mpls, struct err *err);
/* A new nexthop on which the kernel's seg6 imposes the header of @list. */
bool nexthop_add_seg6(struct dataplane *dp, uint32_t id, const struct srpcc_list *list,
		      struct err *err);
/* How much the kernel takes off a route's MTU for such a nexthop. */
uint32_t seg6_headroom(const struct srpcc_list *list);
bool nexthop_set_group(struct dataplane *dp, uint32_t id, bool exists, const uint32_t *members,
		       const uint32_t *weights, uint32_t count, struct err *err);
/* The kernel deletes the routes that use it too. */
void nexthop_delete(struct dataplane *dp, uint32_t id);

/* The namespace's source address for seg6; an unset @source leaves the choice to the kernel. */
bool seg6_set_source(const struct addr *source, struct err *err);

#endif
