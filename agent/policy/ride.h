/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A ride: a policy, with a service or without, for the BGP routes of one family in one table.
 *
 * It is a steering rule like the operator's, and the backend works out its kernel route in the
 * same way. But that route is only a pattern, which is written once for each prefix.
 */
#ifndef POLICY_RIDE_H
#define POLICY_RIDE_H

#include "policy/steer.h"

/* Better than the routing daemons' 20 and 32, and worse than the default of "steer add". */
#define COLORED_METRIC 12

/* The version of a route that an earlier agent wrote by another pattern. */
#define FOREIGN_VERSION 1

struct ride_key {
	struct policy_key policy;
	struct sid service;
	uint32_t table;
	uint32_t family;
};

struct ride {
	struct steer steer;
	struct ride_key key;
	uint32_t users;
	uint32_t version; /* of the pattern */
	uint32_t moved; /* the last version that changed more than the MTU */
	uint32_t lost; /* routes up to this version have gone with the policy's nexthop */
	bool valid; /* its policy was, at the last review */
	UT_hash_handle hh;
};

struct ride *ride_get(struct model *m, struct policy *policy, const struct sid *service,
		      uint32_t table, uint32_t family, struct err *err);
void ride_put(struct model *m, struct ride *ride);

/* A policy that drops its traffic while it is invalid takes routes too. */
static inline bool ride_takes_routes(const struct ride *ride)
{
	return ride->steer.installed.nexthop_id;
}

/* A policy that drops its traffic keeps its pattern when it fails, so its failure is looked for. */
void ride_follow_policy(struct model *m, struct ride *ride);

enum ride_change {
	RIDE_RESIZED,
	RIDE_MOVED,
	RIDE_LOST,
};

/* The backend reports a change to the pattern of the ride whose rule is @steer. */
void ride_changed(struct model *m, struct steer *steer, enum ride_change change);

#endif
