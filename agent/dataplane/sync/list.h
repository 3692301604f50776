/* SPDX-License-Identifier: GPL-2.0 */
/* One segment list on its way into the kernel. */
#ifndef DATAPLANE_SYNC_LIST_H
#define DATAPLANE_SYNC_LIST_H

#include "dataplane/resource/hop.h"
#include "lib/digest.h"
#include "policy/resolve.h"

/* A label of our own, whose route pushes a list's stack. */
struct local_label {
	uint32_t id; /* 0 for none */
	uint32_t label;
	uint64_t owner;
	uint64_t digest; /* of the route that it has */
};

/* Lives as long as the list, through edits that leave the list as it is. */
struct list_data {
	struct hop *route_hop;
	struct hop *label_hop;
	uint32_t counter;
	struct local_label *labels; /* by enum srpcc_payload, once the list has been active */
};

/* What to impose for a valid list. */
struct plan {
	struct resolved resolved;
	uint32_t link_mtu;
	struct srpcc_list entry; /* SRv6: all but its bound and counter */
	uint32_t count; /* MPLS: the next hops, each with its whole stack */
	struct nexthop nexthops[MAX_NEXTHOPS];
};

/* Works out what to impose for list @i, or why it is invalid. */
bool list_plan(struct dataplane *dp, const struct path *path, uint32_t i, struct plan *plan,
	       struct err *err);
/* What its numbers are claimed under. */
uint64_t list_owner(const struct path *path, uint32_t i);
/* Gives it a counter and its labels, and completes @plan->entry but for its bound. */
bool list_install(struct dataplane *dp, const struct path *path, uint32_t i, struct plan *plan,
		  struct err *err);

/* Each takes @plan->resolved and fills in the rest, or says why the list is invalid. */
bool srv6_plan(struct dataplane *dp, const struct path_spec *spec, const struct seglist *list,
	       struct list_data *data, struct plan *plan, struct err *err);
bool mpls_plan(struct dataplane *dp, const struct path_spec *spec, const struct seglist *list,
	       struct list_data *data, struct plan *plan, struct err *err);

/* Writes the routes of the list's local labels, and completes @plan->entry. */
bool mpls_install(struct dataplane *dp, enum enlp enlp, uint64_t owner, struct list_data *data,
		  struct plan *plan, struct err *err);
void mpls_release(struct dataplane *dp, struct list_data *data);

#endif
