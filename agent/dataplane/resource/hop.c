// SPDX-License-Identifier: GPL-2.0
#include "dataplane/resource/hop.h"

#include "dataplane/resource/numbers.h"
#include "kernel/rule.h"
#include "lib/log.h"

/* Past this many changed routes, looking every hop up again is cheaper than matching them. */
#define ROUTES_TO_MATCH 32

/* Our own lookups carry the mark, and so see the tables as they are without the guards. */
static const struct rule guard_rules[GUARD_KINDS] = {
	[GUARD_OF_SID] = { AF_INET6, GUARD_RULE_PRIORITY, GUARD_TABLE, .mark = SRPCC_MARK,
			   .invert = true },
	[GUARD_OF_OWN_IPV4] = { AF_INET, OWN_GUARD_RULE_PRIORITY, OWN_GUARD_TABLE,
				.mark_mask = SRPCC_MARK, .iif = "lo" },
	[GUARD_OF_OWN_IPV6] = { AF_INET6, OWN_GUARD_RULE_PRIORITY, OWN_GUARD_TABLE,
				.mark_mask = SRPCC_MARK, .iif = "lo" },
};

/* This copy of the SIDs' rule goes ahead of the classes, whose routes our lookups cannot find. */
static const struct rule early_guard_rule = {
	.family = AF_INET6,
	.priority = CLASS_RULE_PRIORITY - 1,
	.mark = SRPCC_MARK,
	.invert = true,
	.table = GUARD_TABLE,
};

static bool is_steered(const struct hop_table *hops, const struct route *route)
{
	return route->count && route->nexthops[0].ifindex == hops->anchor->ifindex;
}

/* Finds the route that a steering route hides, by a lookup bound to each other device in turn. */
static bool lookup_hidden(struct hop_table *hops, const struct addr *addr, struct route *best,
			  struct addr *source)
{
	const struct link *link;
	struct route route;
	struct addr from;
	bool found = false;

	for_each_link(&hops->kernel->links, link) {
		const struct link *master =
			link->master ? link_by_index(&hops->kernel->links, link->master) : NULL;

		if (!link->running || link->loopback || link->ifindex == hops->anchor->ifindex)
			continue;
		/* A lookup that is bound to a VRF, or to one of its members, sees the VRF's table. */
		if (link->vrf_table || (master && master->vrf_table))
			continue;
		if (!route_lookup(&hops->kernel->nl, addr, link->ifindex, SRPCC_MARK, &route,
				  &from))
			continue;
		if (route.type != RTN_UNICAST || is_steered(hops, &route))
			continue;
		if (found &&
		    (route.prefix_len < best->prefix_len ||
		     (route.prefix_len == best->prefix_len && route.metric >= best->metric)))
			continue;
		*best = route;
		*source = from;
		found = true;
	}
	return found;
}

/* Keeps the next hops whose link works, and finds their MTU. */
static enum hop_state filter_nexthops(struct hop_table *hops, struct route *route, bool labels)
{
	uint32_t kept = 0, mtu = route->mtu ?: ANCHOR_MTU;

	if (route->type == RTN_LOCAL)
		return HOP_LOCAL;
	for (uint32_t i = 0; route->type == RTN_UNICAST && i < route->count; i++) {
		const struct nexthop *nh = &route->nexthops[i];
		const struct link *link = link_by_index(&hops->kernel->links, nh->ifindex);

		/*
		 * The route may be newer than our table of links, whose event is still on
		 * its way.
		 */
		if (!link || !link->running) {
			links_changed(&hops->kernel->links);
			link = link_by_index(&hops->kernel->links, nh->ifindex);
		}
		if (!link || !link->running || link->ifindex == hops->anchor->ifindex)
			continue;
		if (link->loopback && labels && !nh->out.count)
			return HOP_LOCAL;
		if (link->loopback)
			continue;
		mtu = MIN(mtu, link->mtu);
		route->nexthops[kept++] = *nh;
	}
	route->count = kept;
	route->mtu = mtu;
	return kept ? HOP_REACHABLE : HOP_UNREACHABLE;
}

static enum guard_kind guard_kind(const struct hop *hop)
{
	if (hop->key.kind == HOP_SID)
		return GUARD_OF_SID;
	return hop->key.addr.family == AF_INET ? GUARD_OF_OWN_IPV4 : GUARD_OF_OWN_IPV6;
}

static struct nlmsghdr *begin_guard(struct hop_table *hops, const struct hop *hop, uint16_t type,
				    uint16_t flags)
{
	const struct prefix host = { hop->key.addr,
				     addr_size(&hop->key.addr) * 8 - hop->key.host_bits };

	return route_begin(&hops->kernel->nl, type, flags, &host,
			   guard_rules[guard_kind(hop)].table, 1);
}

static void unguard(struct hop_table *hops, struct hop *hop)
{
	struct err ignored;

	if (!hop->guarded || hops->kernel->exiting)
		return;
	hop->guarded = false;
	begin_guard(hops, hop, RTM_DELROUTE, 0);
	netlink_talk(&hops->kernel->nl, NULL, NULL, &ignored);
	if (!--hops->guards[guard_kind(hop)])
		rule_delete(&hops->kernel->nl, &guard_rules[guard_kind(hop)]);
}

/* Writes the host route that leads a steered address where it would otherwise go. */
static bool guard(struct hop_table *hops, struct hop *hop, const struct route *route,
		  const struct addr *source)
{
	struct nlmsghdr *msg;
	struct err err;
	bool ok;

	if (!hop->guarded) {
		hop->guarded = true;
		hops->guards[guard_kind(hop)]++;
	}
	msg = begin_guard(hops, hop, RTM_NEWROUTE, NLM_F_CREATE | NLM_F_REPLACE);
	route_put_nexthops(msg, route->nexthops, route->count);
	route_put_metrics(msg, route->mtu, 0);
	if (hop->key.kind == HOP_OWN && addr_is_routable(source))
		mnl_attr_put(msg, RTA_PREFSRC, addr_size(source), source->bytes);
	ok = netlink_talk(&hops->kernel->nl, NULL, NULL, &err);
	if (ok)
		ok = rule_add(&hops->kernel->nl, &guard_rules[guard_kind(hop)], &err);
	if (ok)
		return true;
	log_warn("cannot keep %s out of a policy: %s", addr_str(&hop->key.addr), err.msg);
	return false;
}

static void remember_twin(struct hop *hop, const struct route *route, const struct addr *source)
{
	if (hop->key.addr.family != AF_INET ||
	    (hop->key.kind != HOP_SOURCE && hop->key.kind != HOP_OWN))
		return;
	if (!hop->twin)
		hop->twin = malloc(sizeof(*hop->twin));
	if (hop->twin)
		*hop->twin = (struct twin){ *route, *source };
}

static void forget_twin(struct hop *hop)
{
	free(hop->twin);
	hop->twin = NULL;
}

/* The kernel deletes a route without an event when its link goes down or its address goes. */
static bool recall_twin(struct hop_table *hops, struct hop *hop, struct route *route,
			struct addr *source)
{
	if (!hop->twin || hop->twin->route.prefix_len != hop->steered_len)
		return false;
	*route = hop->twin->route;
	*source = hop->twin->source;
	if (filter_nexthops(hops, route, false) == HOP_REACHABLE &&
	    link_by_address(&hops->kernel->links, source))
		return true;
	forget_twin(hop);
	return false;
}

static bool needs_guard(const struct hop_table *hops, const struct hop *hop)
{
	if (hop->key.kind == HOP_SID)
		return hop->steered || hops->guards_all;
	return hop->key.kind == HOP_OWN && (hop->steered || hop->selected);
}

static enum hop_state lookup(struct hop_table *hops, struct hop *hop, struct route *route,
			     struct addr *source)
{
	const struct hop_key *key = &hop->key;
	enum hop_state state = HOP_UNREACHABLE;

	hop->steered = false;
	if (key->kind == HOP_LABEL) {
		if (!route_lookup_label(&hops->kernel->nl, key->label, route))
			return HOP_UNREACHABLE;
		return filter_nexthops(hops, route, true);
	}
	if (route_lookup(&hops->kernel->nl, &key->addr, key->ifindex, SRPCC_MARK, route, source)) {
		hop->steered = is_steered(hops, route);
		hop->steered_len = route->prefix_len;
		if (!hop->steered)
			remember_twin(hop, route, source);
		if (!hop->steered || recall_twin(hops, hop, route, source) ||
		    lookup_hidden(hops, &key->addr, route, source))
			state = filter_nexthops(hops, route, false);
	} else {
		forget_twin(hop);
	}
	if (needs_guard(hops, hop) && state == HOP_REACHABLE) {
		if (guard(hops, hop, route, source))
			return state;
		state = HOP_UNREACHABLE;
	}
	unguard(hops, hop);
	return state;
}

/* Looks @hop up again. False without memory; the hop is then unreachable until an audit. */
static bool refresh(struct hop_table *hops, struct hop *hop)
{
	struct addr source = { 0 };
	struct route route;
	const enum hop_state state = lookup(hops, hop, &route, &source);
	const uint32_t count = state == HOP_REACHABLE ? route.count : 0;
	const size_t size = count * sizeof(*hop->nexthops);

	hop->changed = state != hop->state || count != hop->count ||
		       (count &&
			(route.mtu != hop->mtu || route.prefix_len != hop->prefix_len ||
			 (route.total == 1) != hop->one_way || !addr_equal(&source, &hop->source) ||
			 memcmp(route.nexthops, hop->nexthops, size) != 0));
	if (!hop->changed)
		return true;
	free(hop->nexthops);
	hop->nexthops = count ? malloc(size) : NULL;
	hop->count = hop->nexthops ? count : 0;
	hop->state = hop->count == count ? state : HOP_UNREACHABLE;
	hop->source = source;
	if (hop->nexthops) {
		memcpy(hop->nexthops, route.nexthops, size);
		hop->mtu = route.mtu;
		hop->prefix_len = route.prefix_len;
		hop->one_way = route.total == 1;
	}
	hop->ethernet = true;
	for (uint32_t i = 0; i < hop->count; i++) {
		const struct link *link =
			link_by_index(&hops->kernel->links, hop->nexthops[i].ifindex);

		hop->ethernet &= link && link->ethernet;
	}
	return hop->count == count;
}

bool hop_use(struct hop_table *hops, struct hop **ref, const struct hop_key *key, struct err *err)
{
	struct hop *hop;
	bool ok = true;

	HASH_FIND(hh, hops->by_key, key, sizeof(*key), hop);
	if (!hop) {
		hop = calloc(1, sizeof(*hop));
		if (!hop)
			return no_memory(err);
		hop->key = *key;
		HASH_ADD(hh, hops->by_key, key, sizeof(hop->key), hop);
		ok = refresh(hops, hop);
	}
	hop->users++;
	hop_release(hops, ref);
	*ref = hop;
	if (!ok) {
		hop_release(hops, ref);
		return no_memory(err);
	}
	return true;
}

void hop_release(struct hop_table *hops, struct hop **ref)
{
	struct hop *hop = *ref;

	*ref = NULL;
	if (!hop || --hop->users)
		return;
	/* Packets of the list that has just been replaced may still need the guard. */
	if (hop->guarded && !hops->kernel->exiting)
		programs_wait(&hops->kernel->progs);
	unguard(hops, hop);
	HASH_DEL(hops->by_key, hop);
	forget_twin(hop);
	free(hop->nexthops);
	free(hop);
}

void hop_set_selected(struct hop_table *hops, struct hop *hop, bool selected)
{
	if (hop->selected == selected)
		return;
	hop->selected = selected;
	if (!refresh(hops, hop))
		work_audit_soon(hops->work);
}

static bool mark_under(struct hop_table *hops, const struct prefix *prefix)
{
	struct hop *hop;
	bool any = false;

	for_each_hashed(hop, hops->by_key) {
		if (prefix)
			hop->stale |= prefix_covers(prefix, &hop->key.addr);
		else
			hop->stale |= hop->key.kind == HOP_LABEL;
		hop->unsure |= hop->stale;
		any |= hop->stale;
	}
	return any;
}

void hops_note_route(struct hop_table *hops, const struct prefix *prefix)
{
	if (++hops->routes_noted > ROUTES_TO_MATCH)
		work_schedule(hops->work, WORK_HOPS);
	else if (mark_under(hops, prefix))
		work_schedule(hops->work, WORK_MARKED_HOPS);
}

static void learn_twin(struct hop_table *hops, struct hop *hop, const struct nlmsghdr *msg)
{
	struct addr source;
	struct route route, ignored;

	route_read_event(&hops->kernel->nl, msg, &route, &source);
	if (route.type != RTN_UNICAST || !route.count || is_steered(hops, &route))
		return;
	if (source.family ||
	    (route.nexthops[0].gateway.family == AF_INET &&
	     route_lookup(&hops->kernel->nl, &route.nexthops[0].gateway, route.nexthops[0].ifindex,
			  SRPCC_MARK, &ignored, &source)))
		remember_twin(hop, &route, &source);
}

void hops_note_twin(struct hop_table *hops, const struct prefix *prefix, const struct nlmsghdr *msg)
{
	struct hop *hop;

	for_each_hashed(hop, hops->by_key) {
		if (!hop->steered || hop->steered_len != prefix->len ||
		    !prefix_covers(prefix, &hop->key.addr))
			continue;
		/* zebra 10.3 deletes its route in favour of ours, so a deletion changes no source. */
		if (msg->nlmsg_type == RTM_NEWROUTE)
			learn_twin(hops, hop, msg);
		else if (hop->key.kind == HOP_OWN)
			forget_twin(hop);
	}
}

void hops_mark_all(struct hop_table *hops)
{
	struct hop *hop;

	for_each_hashed(hop, hops->by_key)
		hop->stale = hop->unsure = true;
}

void hops_poll(struct hop_table *hops)
{
	struct hop *hop;

	for_each_hashed(hop, hops->by_key) {
		if (!hop->unsure)
			continue;
		hop->unsure = false;
		hop->stale = true;
		work_schedule(hops->work, WORK_MARKED_HOPS);
	}
}

bool hops_guard_all(struct hop_table *hops, enum guard_cause cause, bool needed, struct err *err)
{
	const unsigned int causes = needed ? hops->guards_all | cause : hops->guards_all & ~cause;
	const bool all = causes;

	if (!!hops->guards_all == all || hops->kernel->exiting) {
		hops->guards_all = causes;
		/* An audit removes every rule that is not written again. */
		if (all && hops->kernel->inventory)
			return rule_add(&hops->kernel->nl, &early_guard_rule, err);
		return true;
	}
	if (!all)
		rule_delete(&hops->kernel->nl, &early_guard_rule);
	else if (!rule_add(&hops->kernel->nl, &early_guard_rule, err))
		return false;
	hops->guards_all = causes;
	if (all) {
		struct hop *hop;

		/*
		 * The guards must exist before the first route that needs them. The hops
		 * are left as they are, so that the next refresh notices any change.
		 */
		for_each_hashed(hop, hops->by_key) {
			struct route route = { 0 };
			struct addr source = { 0 };

			lookup(hops, hop, &route, &source);
		}
	}
	work_schedule(hops->work, WORK_HOPS);
	return true;
}

bool hops_refresh(struct hop_table *hops)
{
	struct hop *hop;
	bool any = false;

	hops->routes_noted = 0;
	for_each_hashed(hop, hops->by_key) {
		hop->changed = false;
		if (hop->stale && !refresh(hops, hop))
			work_audit_soon(hops->work);
		hop->stale = false;
		any |= hop->changed;
	}
	return any;
}
