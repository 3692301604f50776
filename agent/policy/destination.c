// SPDX-License-Identifier: GPL-2.0
#include "policy/destination.h"

#include <stdlib.h>

#define WORK_OF_A_WRITE 16

struct choice {
	const struct colored_route *route;
	struct ride *ride;
};

struct destination *destination_find(const struct model *m, const struct prefix *prefix)
{
	struct destination *dest;

	HASH_FIND(hh, m->coloring.destinations, prefix, sizeof(*prefix), dest);
	return dest;
}

struct colored_rule *destination_rule(const struct destination *dest, uint32_t table)
{
	for (uint32_t i = 0; i < dest->nrules; i++)
		if (dest->rules[i].table == table)
			return &dest->rules[i];
	return NULL;
}

/* Returns why no BGP route may steer @dest in @table, or NULL. */
static const char *find_obstacle(struct model *m, const struct destination *dest, uint32_t table)
{
	if (steer_by_key(m, &(struct steer_key){ .prefix = dest->prefix, .realm = { table } }))
		return "a configured rule has the prefix";
	if (m->backend->is_connected(m, &dest->prefix, table))
		return "the prefix is directly connected";
	return NULL;
}

/* Returns a bit for each feed that has a route of this node's own in @table. */
static uint64_t feeds_with_own_route(const struct destination *dest, uint32_t table)
{
	uint64_t feeds = 0;

	for (uint32_t i = 0; i < dest->nroutes; i++) {
		const struct advert *advert = dest->routes[i].advert;

		if (advert->attrs.nexthop_kind == NEXTHOP_OWN && advert_has_table(advert, table))
			feeds |= 1ULL << advert->attrs.feed;
	}
	return feeds;
}

static bool is_better(const struct model *m, const struct choice *a, const struct choice *b)
{
	const int by_nexthop = memcmp(&a->route->advert->attrs.nexthop,
				      &b->route->advert->attrs.nexthop, sizeof(struct addr));

	if (!a->ride->steer.policy->active != !b->ride->steer.policy->active)
		return a->ride->steer.policy->active;
	if (route_is_stale(m, a->route) != route_is_stale(m, b->route))
		return route_is_stale(m, b->route);
	if (a->ride->key.policy.color != b->ride->key.policy.color)
		return a->ride->key.policy.color > b->ride->key.policy.color;
	return by_nexthop ? by_nexthop < 0 : a->route->rd < b->route->rd;
}

/*
 * The daemon has chosen among the routes of one distinguisher, but not among those that meet in
 * a table. A site that is attached here stays local: if both its routers sent its traffic to each
 * other, that would loop.
 */
static struct choice choose(struct model *m, const struct destination *dest, uint32_t table)
{
	const uint64_t barred = feeds_with_own_route(dest, table);
	struct choice best = { 0 };

	for (uint32_t i = 0; i < dest->nroutes; i++) {
		const struct advert *advert = dest->routes[i].advert;
		const struct choice choice = { &dest->routes[i],
					       advert_ride(advert, table, false) };

		if (choice.ride && !(barred >> advert->attrs.feed & 1) &&
		    (!best.ride || is_better(m, &choice, &best)))
			best = choice;
	}
	return best.ride && !find_obstacle(m, dest, table) ? best : (struct choice){ 0 };
}

static struct colored_rule *add_rule(struct destination *dest, uint32_t table)
{
	struct colored_rule *rules = reallocarray(dest->rules, dest->nrules + 1, sizeof(*rules));

	if (!rules)
		return NULL;
	dest->rules = rules;
	rules[dest->nrules] = (struct colored_rule){ .table = table };
	return &rules[dest->nrules++];
}

static void count_rule(struct model *m, const struct colored_rule *rule, int step)
{
	if (rule->ride && !rule->errnum)
		m->coloring.feeds[rule->feed].steered += step;
}

/* The old ride goes last, since its nexthop may go with it. */
static void replace_rule(struct model *m, struct colored_rule *rule, struct colored_rule next)
{
	struct ride *before = rule->ride;

	if (next.ride)
		next.ride->users++;
	count_rule(m, rule, -1);
	*rule = next;
	count_rule(m, rule, 1);
	if (before)
		ride_put(m, before);
}

static void delete_rule(struct model *m, struct destination *dest, struct colored_rule *rule)
{
	if (rule_is_in_kernel(rule))
		m->backend->drop_colored(m, &dest->prefix, rule->table);
	replace_rule(m, rule, (struct colored_rule){ 0 });
	*rule = dest->rules[--dest->nrules];
}

uint32_t destination_settle(struct model *m, struct destination *dest, uint32_t table)
{
	const struct choice choice = choose(m, dest, table);
	struct colored_rule *rule = destination_rule(dest, table), next;
	uint32_t work = 1 + dest->nroutes / 8;

	if (!choice.ride) {
		if (!rule)
			return work;
		delete_rule(m, dest, rule);
		return work + WORK_OF_A_WRITE;
	}
	rule = rule ?: add_rule(dest, table);
	if (!rule)
		return work;
	next = (struct colored_rule){ choice.ride, table, choice.ride->version,
				      .feed = choice.route->advert->attrs.feed };
	if (rule->ride != next.ride || rule->version != next.version || rule->doubted) {
		next.errnum = m->backend->sync_colored(m, &dest->prefix, rule, next.ride);
		work += WORK_OF_A_WRITE;
	}
	if (next.errnum && rule_is_in_kernel(rule))
		m->backend->drop_colored(m, &dest->prefix, table);
	if (next.errnum)
		next.version = 0;
	replace_rule(m, rule, next);
	return work;
}

struct colored_rule *destination_adopt(struct model *m, struct destination *dest, struct ride *ride,
				       uint32_t version)
{
	struct colored_rule *rule = add_rule(dest, ride->key.table);

	if (rule)
		replace_rule(m, rule,
			     (struct colored_rule){ ride, rule->table, version,
						    .feed = INHERITED_FEED });
	return rule;
}

static bool has_ride(const struct advert *advert, uint32_t table, struct err *why)
{
	const struct ride *ride = advert_ride(advert, table, true);
	const struct demand *demand = advert->demands[0];

	if (advert->attrs.nexthop_kind == NEXTHOP_OWN)
		return invalid(why, "its next hop is local, so the route is this node's own");
	if (advert->attrs.nexthop_kind == NEXTHOP_REPLACED)
		return invalid(why, "the daemon has replaced its next hop with a local address");
	if (!table)
		return invalid(why, "none of its route targets has been given a table by vpn add");
	if (advert_ride(advert, table, false))
		return true;
	if (ride)
		return invalid(why, "%s",
			       steer_reason(&ride->steer) ?: "the policy takes no traffic");
	if (advert->refusal)
		return invalid(why, "%s", advert->refusal);
	if (demand && demand->reason)
		return invalid(why, "no such policy, and none on demand: %s", demand->reason);
	return invalid(why, "no such policy");
}

static bool is_steered(struct model *m, const struct destination *dest,
		       const struct colored_route *route, uint32_t table, struct err *why)
{
	const struct colored_rule *rule = destination_rule(dest, table);
	const char *obstacle = find_obstacle(m, dest, table);
	const struct choice choice = choose(m, dest, table);

	if (obstacle)
		return invalid(why, "%s", obstacle);
	if (!has_ride(route->advert, table, why))
		return false;
	if (feeds_with_own_route(dest, table) >> route->advert->attrs.feed & 1)
		return invalid(why, "this node has a route of its own to the prefix");
	if (choice.route != route)
		return invalid(why, "another route to the prefix is preferred");
	if (rule && rule->errnum)
		return invalid(why, "the kernel refused a route of metric %d: %s", COLORED_METRIC,
			       strerror(rule->errnum));
	if (!rule || rule->ride != choice.ride || !rule_is_in_kernel(rule))
		return invalid(why, "its route is about to be written");
	return true;
}

void destination_explain(struct model *m, const struct destination *dest,
			 const struct colored_route *route, uint32_t table, struct verdict *verdict)
{
	const struct advert *advert = route->advert;
	const struct ride *ride =
		advert_ride(advert, table, false) ?: advert_ride(advert, table, true);

	verdict->policy =
		(struct policy_key){ advert->attrs.colors[0].value, advert->attrs.nexthop };
	if (ride)
		verdict->policy = ride->key.policy;
	verdict->why.msg[0] = '\0';
	verdict->steered = is_steered(m, dest, route, table, &verdict->why);
	if (verdict->steered && steer_reason(&ride->steer))
		err_set(&verdict->why, ERR_INVALID, "the policy keeps and drops its traffic: %s",
			steer_reason(&ride->steer));
}
