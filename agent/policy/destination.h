/* SPDX-License-Identifier: GPL-2.0 */
/* A destination: the BGP routes to one prefix, and the rule that steers it in each table. */
#ifndef POLICY_DESTINATION_H
#define POLICY_DESTINATION_H

#include "policy/advert.h"

/* These three are kept small: with malloc's overhead, a route takes 176 octets of them. */
struct colored_route {
	uint64_t rd;
	struct advert *advert;
};

struct colored_rule {
	struct ride *ride;
	uint32_t table;
	uint32_t version; /* of the ride, when the kernel got the route; 0 if it has none */
	uint16_t errnum; /* why the kernel refused it */
	uint8_t feed;
	bool seen : 1; /* for the backend's audit */
	bool doubted : 1; /* the route may be gone, so it is to be written again */
};

struct destination {
	struct prefix prefix;
	struct colored_route *routes;
	struct colored_rule *rules;
	uint32_t nroutes;
	uint32_t nrules;
	UT_hash_handle hh;
};

static inline bool rule_is_in_kernel(const struct colored_rule *rule)
{
	return rule->ride && rule->version > rule->ride->lost;
}

static inline bool route_is_stale(const struct model *m, const struct colored_route *route)
{
	const struct attributes *attrs = &route->advert->attrs;

	return attrs->feed == INHERITED_FEED ||
	       attrs->epoch != m->coloring.feeds[attrs->feed].epoch;
}

struct destination *destination_find(const struct model *m, const struct prefix *prefix);
struct colored_rule *destination_rule(const struct destination *dest, uint32_t table);
/* Gives @dest the rule that it should have in @table. Returns a measure of the work done. */
uint32_t destination_settle(struct model *m, struct destination *dest, uint32_t table);
/* Gives @dest a rule for a route that the kernel has already. */
struct colored_rule *destination_adopt(struct model *m, struct destination *dest, struct ride *ride,
				       uint32_t version);

/* What has become of a route in a table. */
struct verdict {
	struct policy_key policy; /* the one that it rides, or else its first choice */
	bool steered; /* the kernel has its rule */
	struct err why; /* why its traffic is not carried; empty if it is */
};

/* @table is 0 for a VPN route that goes to none. */
void destination_explain(struct model *m, const struct destination *dest,
			 const struct colored_route *route, uint32_t table,
			 struct verdict *verdict);

#endif
