/* SPDX-License-Identifier: GPL-2.0 */
/* Steering routes. They carry the policy's MTU, so that the kernel fragments and sends ICMP errors. */
#ifndef DATAPLANE_SYNC_STEER_H
#define DATAPLANE_SYNC_STEER_H

#include "dataplane/resource/resource.h"
#include "policy/steer.h"

bool sync_steer(struct model *m, struct steer *steer, struct err *err);
/* Follows a change of the policy whose rules are @steers. */
void sync_steers(struct resources *res, struct steer *steers);
/* Gives new source addresses to the routes whose hidden route has changed. */
void sync_steers_follow_sources(struct resources *res);
/*
 * Call this before deleting the nexthop of @steers. The kernel would delete their IPv4 routes
 * without a word, and a routing daemon that had given way to those would not come back.
 */
void sync_steers_withdraw(struct resources *res, struct steer *steers);
void sync_steer_drop(struct model *m, struct steer *steer);

/* What the kernel has where a copy of a pattern is to go. */
enum steer_copy {
	COPY_NEW, /* no route of ours */
	COPY_RESIZED, /* the same route, but for its MTU */
	COPY_MOVED,
};

/* Writes a route to @prefix by the pattern of the shared @steer. */
bool sync_steer_copy(struct resources *res, const struct steer *steer, const struct prefix *prefix,
		     enum steer_copy how, struct err *err);

#endif
