/* SPDX-License-Identifier: GPL-2.0 */
/* Coloured BGP routes: what a session does to the model. coloring.h has the overview. */
#ifndef POLICY_COLORED_H
#define POLICY_COLORED_H

#include "policy/destination.h"

#define MAX_FEED_ROUTES (1 << 21) /* by default */
#define MAX_PREFIX_ROUTES 4096

/* Returns a free slot, or NULL. @name must last until feed_close(). */
struct feed *feed_open(struct model *m, const char *name, struct err *err);
/* Its routes go at the next review. */
void feed_close(struct model *m, struct feed *feed);
/* Makes the routes of @feed stale. They stay until they are replaced or expire. */
void feed_age(struct model *m, struct feed *feed);
/* The stale routes of @families, which has a bit for each, go at the next review. */
void feed_expire(struct model *m, struct feed *feed, unsigned int families);

/* What tells one route from another. */
struct route_key {
	struct feed *feed;
	enum route_family family;
	uint64_t rd;
	struct prefix prefix;
};

/* Adds or replaces a route, and fills in the feed, epoch and family of @announcement. */
void colored_announce(struct model *m, const struct route_key *key,
		      struct announcement *announcement);
void colored_withdraw(struct model *m, const struct route_key *key);
struct colored_route *colored_find(const struct model *m, const struct destination *dest,
				   const struct route_key *key);
/* Takes over the kernel's route to @prefix, which has the one ride of the inherited @advert. */
struct colored_rule *colored_adopt(struct model *m, const struct prefix *prefix,
				   struct advert *advert, uint32_t version);

/* Does a millisecond or two of the reviews that are due. Returns whether there is more. */
bool colored_work(struct model *m);
/* Deletes all routes, templates and route targets. */
void colored_flush(struct model *m);

#endif
