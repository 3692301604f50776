/* SPDX-License-Identifier: GPL-2.0 */
/* What the data plane keeps for a segment list, and what it works out each time it looks at one. */
#ifndef DATAPLANE_SYNC_PLAN_H
#define DATAPLANE_SYNC_PLAN_H

#include "dataplane/resource/resource.h"
#include "policy/path.h"
#include "policy/resolve.h"

/* A label of our own, whose route pushes a list's stack. */
struct local_label {
	uint32_t id; /* 0 for none */
	uint32_t label;
	uint64_t owner;
	uint64_t digest; /* of the next hops in its route */
};

/* The data plane's state for a list. It survives edits that leave the list as it is. */
struct list_data {
	struct hop *route_hop;
	struct hop *label_hop;
	struct path_mtu *path_mtu;
	uint32_t counter;
	struct local_label *labels; /* by enum srpcc_payload, once the list has been active */
};

/* What to impose for a valid list. */
struct plan {
	struct resolved resolved;
	uint32_t link_mtu;
	uint32_t
		tunnel_overhead; /* the most that a tunnel on the way adds; @link_mtu is less by this */
	struct srpcc_list entry; /* for SRv6, complete except for its bound and counter */
	uint32_t count; /* for MPLS, the number of next hops; each has its whole stack */
	struct nexthop nexthops[MAX_NEXTHOPS];
};

#endif
