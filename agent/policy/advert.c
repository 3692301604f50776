// SPDX-License-Identifier: GPL-2.0
#include "policy/advert.h"

#include <assert.h>
#include <stdlib.h>

#include "policy/vpn.h"

static_assert(offsetof(struct announcement, targets) == sizeof(struct attributes) &&
		      offsetof(struct advert, targets) ==
			      offsetof(struct advert, attrs) + sizeof(struct attributes),
	      "the targets are part of the key");

/* For each colour: the next hop, the two null endpoints, and any other. */
struct candidates {
	uint32_t count;
	struct policy *policies[4 * MAX_ROUTE_COLORS];
	uint32_t work;
};

void attributes_add_color(struct attributes *attrs, struct color color)
{
	struct color *colors = attrs->colors;
	uint32_t at = 0;

	while (at < attrs->ncolors && colors[at].value > color.value)
		at++;
	if (at == MAX_ROUTE_COLORS)
		return;
	if (at < attrs->ncolors && colors[at].value == color.value) {
		colors[at].scope = MAX(colors[at].scope, color.scope);
		return;
	}
	attrs->ncolors = MIN(attrs->ncolors + 1, MAX_ROUTE_COLORS);
	memmove(&colors[at + 1], &colors[at], (attrs->ncolors - 1 - at) * sizeof(*colors));
	colors[at] = color;
}

static int compare_tables(const void *first, const void *second)
{
	const uint32_t a = *(const uint32_t *)first, b = *(const uint32_t *)second;

	return (a > b) - (a < b);
}

bool advert_has_table(const struct advert *advert, uint32_t table)
{
	return advert->ntables &&
	       bsearch(&table, advert->tables, advert->ntables, sizeof(table), compare_tables);
}

/* Fills @tables, of MAX_VPNS, and returns their number. */
static uint32_t find_tables(const struct model *m, const struct advert *advert, uint32_t *tables)
{
	uint32_t count = 0, unique = 0;

	if (advert->attrs.table || !family_is_vpn(advert->attrs.family)) {
		tables[0] = advert->attrs.table ?: TABLE_MAIN;
		/* An inherited route has lost its targets, but stays in no table that has none. */
		return tables[0] == TABLE_MAIN || vpn_has_table(m, tables[0]);
	}
	for (uint32_t i = 0; i < advert->attrs.ntargets; i++) {
		size_t left;
		const struct vpn *vpn = vpns_of_target(m, advert->targets[i], &left);

		for (; left && count < MAX_VPNS; left--)
			tables[count++] = vpn++->table;
	}
	qsort(tables, count, sizeof(*tables), compare_tables);
	for (uint32_t i = 0; i < count; i++)
		if (!unique || tables[unique - 1] != tables[i])
			tables[unique++] = tables[i];
	return unique;
}

/* Returns whether they have changed. Without memory, the advert gets none. */
static bool review_tables(const struct model *m, struct advert *advert)
{
	uint32_t tables[MAX_VPNS];
	const uint32_t count = find_tables(m, advert, tables);
	const size_t size = count * sizeof(*tables);

	if (count == advert->ntables && (!count || !memcmp(tables, advert->tables, size)))
		return false;
	free(advert->tables);
	advert->tables = count ? malloc(size) : NULL;
	advert->ntables = advert->tables ? count : 0;
	if (advert->tables)
		memcpy(advert->tables, tables, size);
	return true;
}

static bool is_steerable(const struct advert *advert)
{
	return advert->ntables && advert->attrs.nexthop_kind == NEXTHOP_REMOTE;
}

static void review_demands(struct model *m, struct advert *advert)
{
	const struct attributes *attrs = &advert->attrs;

	for (uint32_t i = 0; i < attrs->ncolors; i++) {
		const struct policy_key key = { attrs->colors[i].value, attrs->nexthop };
		struct demand *before = advert->demands[i];
		const bool wanted = attrs->feed == INHERITED_FEED ?
					    !!demand_find(m, &key) :
					    is_steerable(advert) && addr_is_routable(&key.endpoint);

		advert->demands[i] = wanted ? demand_get(m, &key) : NULL;
		demand_put(m, before);
	}
}

static void add_candidate(struct candidates *c, struct policy *policy)
{
	for (uint32_t i = 0; i < c->count; i++)
		if (c->policies[i] == policy)
			return;
	if (policy && policy->paths)
		c->policies[c->count++] = policy;
}

static bool could_carry(const struct policy *policy, const struct attributes *attrs)
{
	const struct path *path = policy->active;

	if (!path || path->backup || policy->key.traffic || policy->key.tail)
		return false;
	if (attrs->service.kind)
		return path->spec->plane == PLANE_SRV6;
	return !path->lists[path_main_list(path)].needs_service;
}

static bool is_nearer(const struct addr *a, const struct addr *b, uint32_t family)
{
	if (a->family != b->family)
		return a->family == family;
	return memcmp(a->bytes, b->bytes, sizeof(a->bytes)) < 0;
}

/*
 * Returns the valid policy of @color with the lowest endpoint. If none is valid, the advert keeps
 * the one that it had. A label means something only at its own node, so it goes to no other.
 */
static struct policy *any_policy(const struct model *m, const struct advert *advert, uint32_t color)
{
	const struct attributes *attrs = &advert->attrs;
	struct policy *policy, *best = NULL;

	if (attrs->service.kind == SID_LABEL)
		return NULL;
	for_each_hashed(policy, m->policies)
		if (policy->key.color == color && could_carry(policy, attrs) &&
		    (!best ||
		     is_nearer(&policy->key.endpoint, &best->key.endpoint, attrs->nexthop.family)))
			best = policy;
	for (uint32_t i = advert->nrides; i && !best; i--)
		if (advert->rides[i - 1]->key.policy.color == color)
			best = advert->rides[i - 1]->steer.policy;
	return best;
}

/* RFC 9256 sections 8.8.1 and 8.8.2 */
static void find_candidates(const struct model *m, const struct advert *advert,
			    struct candidates *c)
{
	const struct attributes *attrs = &advert->attrs;
	const uint32_t same = attrs->nexthop.family, other = same == AF_INET ? AF_INET6 : AF_INET;

	for (uint32_t i = 0; is_steerable(advert) && i < attrs->ncolors; i++) {
		const uint32_t color = attrs->colors[i].value;

		add_candidate(c, policy_find(m, &(struct policy_key){ color, attrs->nexthop }));
		if (attrs->colors[i].scope == COLOR_NEXT_HOP)
			continue;
		add_candidate(c, policy_find(m, &(struct policy_key){ color, { same } }));
		add_candidate(c, policy_find(m, &(struct policy_key){ color, { other } }));
		if (attrs->colors[i].scope == COLOR_OR_NULL)
			continue;
		add_candidate(c, any_policy(m, advert, color));
		c->work += HASH_COUNT(m->policies) / 4;
	}
}

static void put_rides(struct model *m, struct ride **rides, uint32_t count)
{
	while (count--)
		ride_put(m, rides[count]);
	free(rides);
}

/* Returns whether they have changed. */
static bool review_rides(struct model *m, struct advert *advert, const struct candidates *c)
{
	const size_t most = (size_t)advert->ntables * c->count;
	struct ride **rides = most ? calloc(most, sizeof(*rides)) : NULL, **before = advert->rides;
	const uint32_t family = family_of_prefixes(advert->attrs.family), had = advert->nrides;
	uint32_t count = 0;
	struct err why;
	bool changed;

	err_no_memory(&why);
	for (size_t i = 0; rides && i < most; i++) {
		rides[count] = ride_get(m, c->policies[i % c->count], &advert->attrs.service,
					advert->tables[i / c->count], family, &why);
		if (rides[count])
			ride_follow_policy(m, rides[count++]);
	}
	reason_set(&advert->refusal, count < most ? why.msg : NULL);
	changed = count != had || (count && memcmp(rides, before, count * sizeof(*rides)) != 0);
	advert->rides = rides;
	advert->nrides = count;
	put_rides(m, before, had);
	return changed;
}

static uint32_t review(struct model *m, struct advert *advert)
{
	struct candidates candidates = { 0 };
	bool changed = review_tables(m, advert);

	review_demands(m, advert);
	find_candidates(m, advert, &candidates);
	changed |= review_rides(m, advert, &candidates);
	if (changed && advert->users)
		coloring_review(&m->coloring, REVIEW_ROUTES);
	return 4 * (1 + advert->nrides) + candidates.work;
}

static struct advert *find_or_create(struct model *m, const struct announcement *announcement)
{
	const size_t targets_size = announcement->attrs.ntargets * sizeof(uint64_t);
	const size_t key_size = sizeof(struct attributes) + targets_size;
	struct coloring *c = &m->coloring;
	struct advert *advert;

	HASH_FIND(hh, c->adverts, announcement, key_size, advert);
	if (advert || HASH_COUNT(c->adverts) == MAX_ADVERTS)
		return advert;
	advert = calloc(1, sizeof(*advert) + targets_size);
	if (!advert)
		return NULL;
	advert->attrs = announcement->attrs;
	memcpy(advert->targets, announcement->targets, targets_size);
	HASH_ADD(hh, c->adverts, attrs, key_size, advert);
	c->feeds[advert->attrs.feed].adverts++;
	review(m, advert);
	return advert;
}

struct advert *advert_get(struct model *m, const struct announcement *announcement)
{
	struct advert *advert = find_or_create(m, announcement);

	if (advert)
		advert->users++;
	return advert;
}

static void discard(struct model *m, struct advert *advert)
{
	struct coloring *c = &m->coloring;

	if (c->next_advert == advert)
		c->next_advert = advert->hh.next;
	HASH_DEL(c->adverts, advert);
	c->feeds[advert->attrs.feed].adverts--;
	put_rides(m, advert->rides, advert->nrides);
	for (uint32_t i = 0; i < advert->attrs.ncolors; i++)
		demand_put(m, advert->demands[i]);
	free(advert->tables);
	free(advert->refusal);
	free(advert);
}

void advert_put(struct model *m, struct advert *advert)
{
	if (!--advert->users)
		discard(m, advert);
}

void advert_inherit(struct model *m, const struct ride_key *key)
{
	const struct announcement announcement = { {
		.nexthop = key->policy.endpoint,
		.service = key->service,
		.colors = { { key->policy.color } },
		.ncolors = 1,
		.table = key->table,
		.feed = INHERITED_FEED,
		.family = family_make(key->family,
				      key->table != TABLE_MAIN ||
					      (key->service.kind && vpn_has_table(m, TABLE_MAIN))),
	} };

	find_or_create(m, &announcement);
	coloring_review(&m->coloring, REVIEW_ADVERTS);
}

uint32_t advert_review(struct model *m, struct advert *advert)
{
	if (advert->users)
		return review(m, advert);
	discard(m, advert);
	return 1;
}

struct ride *advert_ride(const struct advert *advert, uint32_t table, bool even_down)
{
	for (uint32_t i = 0; i < advert->nrides; i++) {
		struct ride *ride = advert->rides[i];

		if (ride->key.table == table && (even_down || ride_takes_routes(ride)))
			return ride;
	}
	return NULL;
}
