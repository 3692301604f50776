// SPDX-License-Identifier: GPL-2.0
#include "policy/ride.h"

#include <stdlib.h>

/* This node's own packets get the source address that it has towards the policy's endpoint. */
static struct prefix stand_in(const struct addr *endpoint, uint32_t family)
{
	if (endpoint->family != family || addr_is_zero(endpoint))
		return (struct prefix){ { family } };
	return (struct prefix){ *endpoint, 8 * addr_size(endpoint) };
}

static void tell(struct coloring *c, const struct ride *ride, bool exists)
{
	if (c->observer)
		c->observer->ride(c->observer, ride, exists);
}

static struct ride *create(struct model *m, struct policy *policy, const struct ride_key *key,
			   struct err *err)
{
	struct ride *ride = calloc(1, sizeof(*ride));

	if (!ride) {
		err_no_memory(err);
		return NULL;
	}
	ride->key = *key;
	ride->version = FOREIGN_VERSION;
	ride->steer.shared = true;
	ride->steer.metric = COLORED_METRIC;
	ride->steer.key.prefix = stand_in(&policy->key.endpoint, key->family);
	ride->steer.key.realm.table = key->table;
	if (!steer_attach(m, &ride->steer, policy, &key->service, err)) {
		free(ride);
		return NULL;
	}
	ride->valid = policy->active;
	HASH_ADD(hh, m->coloring.rides, key, sizeof(*key), ride);
	tell(&m->coloring, ride, true);
	return ride;
}

struct ride *ride_get(struct model *m, struct policy *policy, const struct sid *service,
		      uint32_t table, uint32_t family, struct err *err)
{
	const struct ride_key key = { policy->key, *service, table, family };
	struct ride *ride;

	HASH_FIND(hh, m->coloring.rides, &key, sizeof(key), ride);
	if (!ride)
		ride = create(m, policy, &key, err);
	if (ride)
		ride->users++;
	return ride;
}

void ride_put(struct model *m, struct ride *ride)
{
	if (--ride->users)
		return;
	tell(&m->coloring, ride, false);
	HASH_DEL(m->coloring.rides, ride);
	steer_detach(m, &ride->steer);
	free(ride);
}

void ride_follow_policy(struct model *m, struct ride *ride)
{
	const bool valid = ride->steer.policy->active;

	if (ride->valid != valid)
		coloring_review(&m->coloring, REVIEW_ROUTES);
	ride->valid = valid;
}

void ride_changed(struct model *m, struct steer *steer, enum ride_change change)
{
	struct ride *ride = container_of(steer, struct ride, steer);

	ride->version++;
	if (change != RIDE_RESIZED)
		ride->moved = ride->version;
	if (change == RIDE_LOST)
		ride->lost = ride->version;
	if (ride->users)
		coloring_review(&m->coloring, REVIEW_ROUTES);
}
