// SPDX-License-Identifier: GPL-2.0
#include "policy/colored.h"

#include <stdlib.h>

#include "policy/vpn.h"

#define WORK_PER_SLICE 4096

struct feed *feed_open(struct model *m, const char *name, struct err *err)
{
	for (size_t i = INHERITED_FEED + 1; i < ARRAY_SIZE(m->coloring.feeds); i++) {
		struct feed *feed = &m->coloring.feeds[i];

		if (!feed->name && !feed->adverts) {
			*feed = (struct feed){ name };
			return feed;
		}
	}
	err_set(err, ERR_LIMIT, "there can be at most %d BGP sessions", MAX_FEEDS);
	return NULL;
}

void feed_age(struct model *m, struct feed *feed)
{
	feed->epoch++;
	feed->fresh = feed->ignored = 0;
	coloring_review(&m->coloring, REVIEW_ROUTES);
}

void feed_expire(struct model *m, struct feed *feed, unsigned int families)
{
	const bool inherited = feed == &m->coloring.feeds[INHERITED_FEED];

	for (enum route_family family = 0; family < ROUTE_FAMILIES; family++)
		if (families & BIT(family))
			feed->oldest[family] = feed->epoch + inherited;
	if (families && feed->routes > feed->fresh)
		coloring_review(&m->coloring, REVIEW_ROUTES);
}

void feed_close(struct model *m, struct feed *feed)
{
	feed->name = NULL;
	feed_age(m, feed);
	feed_expire(m, feed, ALL_FAMILIES);
}

static struct feed *feed_of(struct model *m, const struct colored_route *route)
{
	return &m->coloring.feeds[route->advert->attrs.feed];
}

static void count_route(struct model *m, const struct colored_route *route, int step)
{
	struct feed *feed = feed_of(m, route);

	feed->routes += step;
	if (!route_is_stale(m, route))
		feed->fresh += step;
	if (route->advert->attrs.nexthop_kind == NEXTHOP_REPLACED)
		feed->replaced += step;
}

static struct destination *need_destination(struct model *m, const struct prefix *prefix)
{
	struct destination *dest = destination_find(m, prefix);

	if (dest)
		return dest;
	dest = calloc(1, sizeof(*dest));
	if (!dest)
		return NULL;
	dest->prefix = *prefix;
	HASH_ADD(hh, m->coloring.destinations, prefix, sizeof(*prefix), dest);
	return dest;
}

/* A destination without routes may still have rules, if a change of tables awaits its review. */
static void free_if_empty(struct model *m, struct destination *dest)
{
	struct coloring *c = &m->coloring;

	if (dest->nroutes)
		return;
	while (dest->nrules)
		destination_settle(m, dest, dest->rules->table);
	if (c->next_destination == dest)
		c->next_destination = dest->hh.next;
	HASH_DEL(c->destinations, dest);
	free(dest->routes);
	free(dest->rules);
	free(dest);
}

static uint32_t settle_tables(struct model *m, struct destination *dest,
			      const struct advert *advert)
{
	uint32_t work = 0;

	for (uint32_t i = 0; i < advert->ntables; i++)
		work += destination_settle(m, dest, advert->tables[i]);
	return work;
}

/* Takes over the caller's reference to the advert if it succeeds. */
static bool add_route(struct model *m, struct destination *dest, struct colored_route route)
{
	struct colored_route *routes = reallocarray(dest->routes, dest->nroutes + 1, sizeof(route));

	if (!routes)
		return false;
	dest->routes = routes;
	routes[dest->nroutes++] = route;
	count_route(m, &route, 1);
	return true;
}

static uint32_t delete_route(struct model *m, struct destination *dest, struct colored_route *route)
{
	struct advert *advert = route->advert;
	uint32_t work;

	count_route(m, route, -1);
	*route = dest->routes[--dest->nroutes];
	work = settle_tables(m, dest, advert);
	advert_put(m, advert);
	return work;
}

struct colored_route *colored_find(const struct model *m, const struct destination *dest,
				   const struct route_key *key)
{
	for (uint32_t i = 0; dest && i < dest->nroutes; i++) {
		const struct attributes *attrs = &dest->routes[i].advert->attrs;

		if (dest->routes[i].rd == key->rd && attrs->family == key->family &&
		    &m->coloring.feeds[attrs->feed] == key->feed)
			return &dest->routes[i];
	}
	return NULL;
}

static void delete_inherited(struct model *m, struct destination *dest, uint32_t table)
{
	for (uint32_t i = 0; i < dest->nroutes; i++) {
		if (dest->routes[i].advert->attrs.table == table) {
			delete_route(m, dest, &dest->routes[i]);
			return;
		}
	}
}

/* This node's own routes have room of their own, since each may keep another from looping. */
static bool has_room(const struct model *m, const struct route_key *key, enum nexthop_kind kind)
{
	const struct destination *dest = destination_find(m, &key->prefix);
	const struct colored_route *old = colored_find(m, dest, key);

	if (old && !route_is_stale(m, old))
		return true;
	return key->feed->fresh < (kind == NEXTHOP_OWN ? 2ULL : 1ULL) * key->feed->limit &&
	       (old || !dest || dest->nroutes < MAX_PREFIX_ROUTES);
}

/* The new route is in place before the old one goes, so that the rule moves without a gap. */
static bool learn(struct model *m, const struct route_key *key, struct advert *advert)
{
	struct destination *dest = need_destination(m, &key->prefix);
	const struct colored_route *old = colored_find(m, dest, key);
	const ptrdiff_t replaced = old ? old - dest->routes : -1;

	if (!dest || !add_route(m, dest, (struct colored_route){ key->rd, advert }))
		return false;
	if (replaced >= 0)
		delete_route(m, dest, &dest->routes[replaced]);
	for (uint32_t i = 0; i < advert->ntables; i++)
		if (m->coloring.feeds[INHERITED_FEED].routes &&
		    (advert->attrs.nexthop_kind == NEXTHOP_OWN ||
		     advert_ride(advert, advert->tables[i], false)))
			delete_inherited(m, dest, advert->tables[i]);
	settle_tables(m, dest, advert);
	return true;
}

void colored_announce(struct model *m, const struct route_key *key,
		      struct announcement *announcement)
{
	struct advert *advert = NULL;

	announcement->attrs.feed = key->feed - m->coloring.feeds;
	announcement->attrs.epoch = key->feed->epoch;
	announcement->attrs.family = key->family;
	if (has_room(m, key, announcement->attrs.nexthop_kind))
		advert = advert_get(m, announcement);
	if (advert && learn(m, key, advert))
		return;
	if (advert)
		advert_put(m, advert);
	key->feed->ignored++;
	colored_withdraw(m, key);
}

void colored_withdraw(struct model *m, const struct route_key *key)
{
	struct destination *dest = destination_find(m, &key->prefix);
	struct colored_route *route = colored_find(m, dest, key);

	if (!dest)
		return;
	if (route)
		delete_route(m, dest, route);
	free_if_empty(m, dest);
}

struct colored_rule *colored_adopt(struct model *m, const struct prefix *prefix,
				   struct advert *advert, uint32_t version)
{
	struct destination *dest = need_destination(m, prefix);

	/* The table stands in for a distinguisher, to tell a prefix's inherited routes apart. */
	if (!dest || !add_route(m, dest, (struct colored_route){ advert->attrs.table, advert }))
		return NULL;
	advert->users++;
	return destination_adopt(m, dest, advert->rides[0], version);
}

static bool has_expired(struct model *m, const struct colored_route *route)
{
	const struct attributes *attrs = &route->advert->attrs;

	return attrs->epoch < feed_of(m, route)->oldest[attrs->family];
}

/*
 * The loops run backwards, because the last entry takes the place of one that is deleted. Settling
 * a table looks at all routes, so it is not repeated for each route of one advert or one VPN.
 */
static uint32_t review_destination(struct model *m, struct destination *dest)
{
	const struct advert *settled = NULL;
	uint32_t work = 1;

	for (uint32_t i = dest->nroutes; i--;)
		if (has_expired(m, &dest->routes[i]))
			work += delete_route(m, dest, &dest->routes[i]);
	for (uint32_t i = dest->nrules; i--;)
		work += destination_settle(m, dest, dest->rules[i].table);
	for (uint32_t i = dest->nroutes; i--; settled = dest->routes[i].advert) {
		const struct advert *advert = dest->routes[i].advert;

		for (uint32_t t = 0; t < advert->ntables; t++)
			if (!(settled && advert_has_table(settled, advert->tables[t])) &&
			    !destination_rule(dest, advert->tables[t]))
				work += destination_settle(m, dest, advert->tables[t]);
	}
	free_if_empty(m, dest);
	return work;
}

/* A review that is under way ends before the next begins, so that no route waits for ever. */
static bool begin_review(struct coloring *c)
{
	if (c->next_advert || c->next_destination)
		return true;
	if (c->reviews & REVIEW_ADVERTS)
		c->next_advert = c->adverts;
	else if (c->reviews)
		c->next_destination = c->destinations;
	c->reviews &= c->reviews & REVIEW_ADVERTS ? REVIEW_ROUTES : 0;
	return c->next_advert || c->next_destination || c->reviews;
}

static uint32_t review_next(struct model *m)
{
	struct coloring *c = &m->coloring;
	struct destination *dest = c->next_destination;
	struct advert *advert = c->next_advert;
	uint32_t work;

	if (!advert) {
		c->next_destination = dest ? dest->hh.next : NULL;
		return dest ? review_destination(m, dest) : 1;
	}
	c->next_advert = advert->hh.next;
	work = advert_review(m, advert);
	if (!c->next_advert && c->reviews & REVIEW_ROUTES) {
		c->reviews &= ~REVIEW_ROUTES;
		c->next_destination = c->destinations;
	}
	return work;
}

bool colored_work(struct model *m)
{
	for (uint32_t work = 0; begin_review(&m->coloring); work += review_next(m))
		if (work >= WORK_PER_SLICE)
			return true;
	return false;
}

void colored_flush(struct model *m)
{
	struct coloring *c = &m->coloring;

	while (c->destinations) {
		struct destination *dest = c->destinations;

		while (dest->nroutes) {
			count_route(m, &dest->routes[--dest->nroutes], -1);
			advert_put(m, dest->routes[dest->nroutes].advert);
		}
		free_if_empty(m, dest);
	}
	while (c->adverts)
		advert_review(m, c->adverts);
	while (c->templates)
		template_delete(m, c->templates);
	while (c->nvpns)
		vpn_delete(m, c->vpns[c->nvpns - 1]);
}
