/* SPDX-License-Identifier: GPL-2.0 */
/* An advert: the attributes that some BGP routes share, and the rides that those may take. */
#ifndef POLICY_ADVERT_H
#define POLICY_ADVERT_H

#include "policy/demand.h"
#include "policy/ride.h"

#define MAX_ADVERTS (1 << 18)
#define MAX_ROUTE_COLORS 8
#define MAX_ROUTE_TARGETS 512 /* more than fit a message */

enum nexthop_kind {
	NEXTHOP_REMOTE,
	NEXTHOP_OWN, /* the route begins at this node */
	NEXTHOP_REPLACED, /* it begins elsewhere, but the daemon has given a local address */
};

struct attributes {
	struct addr nexthop;
	struct sid service;
	struct color colors[MAX_ROUTE_COLORS]; /* the highest first */
	uint32_t table; /* the one table of an inherited route; else 0 */
	uint32_t epoch;
	uint32_t ncolors;
	uint16_t ntargets;
	uint16_t feed;
	enum route_family family;
	enum nexthop_kind nexthop_kind;
};

/* Unused octets of @attrs are zero. */
struct announcement {
	struct attributes attrs;
	uint64_t targets[MAX_ROUTE_TARGETS];
};

struct advert {
	uint32_t users;
	uint32_t ntables;
	uint32_t nrides;
	uint32_t *tables; /* sorted */
	/*
	 * For each table, its rides from the best to the worst. Those of policies that are down are
	 * held too, because whether a policy is valid may depend on what is steered to it.
	 */
	struct ride **rides;
	char *refusal; /* why it lacks a ride that it should have */
	struct demand *demands[MAX_ROUTE_COLORS];
	UT_hash_handle hh;
	struct attributes attrs; /* with @targets, its key */
	uint64_t targets[];
};

/* Keeps @color if it is among the highest. */
void attributes_add_color(struct attributes *attrs, struct color color);

/* Returns NULL if there is no room. */
struct advert *advert_get(struct model *m, const struct announcement *announcement);
void advert_put(struct model *m, struct advert *advert);
/* Makes the advert for the routes that took a ride under the last agent. It lasts until a review. */
void advert_inherit(struct model *m, const struct ride_key *key);
/* Follows a change of tables, policies or templates. Returns a measure of the work done. */
uint32_t advert_review(struct model *m, struct advert *advert);

bool advert_has_table(const struct advert *advert, uint32_t table);
/* Returns its best ride in @table that takes routes or, with @even_down, its best of all. */
struct ride *advert_ride(const struct advert *advert, uint32_t table, bool even_down);

#endif
