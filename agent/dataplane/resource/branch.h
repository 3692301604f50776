/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Branches of the anchor, for IPv6 in VRFs.
 *
 * The kernel sends "packet too big" in the VRF of the device that the route leads to. So
 * each VRF gets a macvlan device on the anchor, and a policy, a service or a failover gets a copy of
 * its nexthop on that branch. The kernel is the only record of which VRF has which number.
 *
 * Branch 0 is the anchor itself, for a VRF that can have no device. Its routes have an MTU
 * of their own, and all IPv6 routes of one nexthop share a cached MTU, so it has copies too.
 */
#ifndef DATAPLANE_RESOURCE_BRANCH_H
#define DATAPLANE_RESOURCE_BRANCH_H

#include "dataplane/resource/anchor.h"
#include "lib/hash.h"

#define MAX_BRANCHES 4096

struct branch {
	uint32_t ifindex; /* 0 if this number is free */
	uint32_t vrf;
};

struct branch_nexthop {
	uint32_t id;
	uint32_t routes; /* that use it */
	struct gateway gateway;
	UT_hash_handle hh;
};

struct branches {
	struct kernel *kernel;
	struct anchor *anchor;
	struct branch_nexthop *nexthops;
	bool refused; /* the kernel would not make a device, and is not asked again before an audit */
	uint32_t last; /* no branch has a higher number */
	struct branch all[MAX_BRANCHES];
};

/* Returns the number of the branch in the VRF whose device is @vrf, or 0 if it can have none. */
uint32_t branch_need(struct branches *branches, uint32_t vrf);
/*
 * Returns the ID of the copy, on branch @number, of the nexthop @parent, which leads to @like.
 * Returns 0 if the kernel refuses.
 */
uint32_t branch_copy_nexthop(struct branches *branches, uint32_t number, uint32_t parent,
			     const struct gateway *like, struct err *err);
/*
 * A route holds the nexthop that it uses, and a copy goes with the last of its routes. Releasing
 * returns true if it did. Both ignore an @id that is no copy's.
 */
void branch_hold_nexthop(struct branches *branches, uint32_t id);
bool branch_release_nexthop(struct branches *branches, uint32_t id);
/* Returns the nexthop that @id is a copy of, or else @id. */
uint32_t branch_parent_of(uint32_t id);
/* These do to all copies of the nexthop @parent what has been done to it. */
void branches_relabel(struct branches *branches, uint32_t parent, bool labelled);
void branches_delete_copies(struct branches *branches, uint32_t parent);

bool branches_own(const struct branches *branches, uint32_t ifindex);
/* Whether every branch is still there, and in its VRF. */
bool branches_are_intact(struct branches *branches);
/* An audit begins by reading the branches from the kernel, and ends by deleting those not in use. */
void branches_survey(struct branches *branches);
void branches_prune(struct branches *branches);
/* These leave the kernel as it is. An audit forgets the copies, so that it writes each again. */
void branches_forget_copies(struct branches *branches);
void branches_forget(struct branches *branches);

#endif
