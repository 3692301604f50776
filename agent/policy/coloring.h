/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Steering by BGP colour (RFC 9256 section 8): the part of the model that holds it.
 *
 * There may be millions of routes, so a route is only a prefix and a pointer to what it shares
 * with others. Each of these files uses only the ones before it:
 *
 *   vpn.h           the tables that each route target leads to
 *   ride.h          a policy with a service in a table: a steering rule that lacks only its prefix
 *   demand.h        the templates, and the paths that are made from them on demand
 *   advert.h        the attributes that routes share, and the rides that they may take
 *   destination.h   the choice among the routes to one prefix, and its rules in the kernel
 *   colored.h       adding and withdrawing routes, and the review
 *
 * A route that arrives or goes is settled at once. Whatever may concern many routes, such as a
 * policy's failure or a new "vpn", only asks for a review, which runs in short slices.
 */
#ifndef POLICY_COLORING_H
#define POLICY_COLORING_H

#include "sr/color.h"

#define MAX_FEEDS 32

struct advert;
struct demand;
struct demand_template;
struct destination;
struct ride;
struct vpn;

/* A source of routes: a BGP session. Its slot is free while it has neither a name nor adverts. */
struct feed {
	const char *name; /* belongs to the session */
	uint32_t limit;
	uint32_t epoch; /* routes from before this are stale */
	uint32_t oldest[ROUTE_FAMILIES]; /* routes from before this epoch are to go */
	uint32_t adverts;
	uint32_t routes;
	uint32_t fresh;
	uint32_t steered; /* its rules in the kernel */
	uint32_t replaced; /* its routes whose next hop the daemon has replaced with a local one */
	uint32_t ignored; /* the routes of this epoch that found no room */
};

/* This feed has the routes that an earlier agent left in the kernel. */
#define INHERITED_FEED 0

enum review {
	REVIEW_ADVERTS = BIT(0), /* they may have other tables, policies or templates */
	REVIEW_ROUTES = BIT(1), /* their rules may have to change */
};

struct coloring_observer {
	/* colored_work() has something to do. */
	void (*wake)(struct coloring_observer *observer);
	/* These tell what the next agent has to know: a ride, or a demand's path, has come or gone. */
	void (*ride)(struct coloring_observer *observer, const struct ride *ride, bool exists);
	void (*demand)(struct coloring_observer *observer, const struct demand *demand,
		       bool exists);
};

struct coloring {
	struct feed feeds[1 + MAX_FEEDS];
	struct vpn *vpns; /* sorted */
	size_t nvpns;
	struct ride *rides;
	struct demand_template *templates;
	struct demand *demands;
	struct advert *adverts;
	struct destination *destinations;

	unsigned int reviews; /* the enum review that have yet to begin */
	struct advert *next_advert; /* where the reviews under way go on */
	struct destination *next_destination;
	struct coloring_observer *observer; /* optional */
};

static inline void coloring_review(struct coloring *c, unsigned int reviews)
{
	c->reviews |= reviews;
	if (c->observer && (c->adverts || c->demands))
		c->observer->wake(c->observer);
}

#endif
