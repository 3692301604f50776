// SPDX-License-Identifier: GPL-2.0
#include "dataplane/sync/steer.h"

#include <errno.h>

#include "dataplane/sync/classifier.h"
#include "dataplane/sync/forward.h"
#include "dataplane/sync/service.h"
#include "policy/ride.h"

#define IPV4_MIN_MTU 68
#define IPV6_TCP_HEADERS 60

/*
 * The kernel can lose a packet while it replaces an IPv6 route. But if a route that expires is
 * added again, the kernel only sets its MTU. So ours expire, after 136 years. A 32-bit kernel
 * would cut that to weeks.
 */
#define IPV6_ROUTES_EXPIRE (sizeof(long) >= 8)
#define ROUTE_LIFETIME_S (UINT32_MAX - 1)

static bool write_route(struct resources *res, uint16_t type, uint16_t flags,
			const struct steer *steer, const struct prefix *prefix,
			const struct steer_route *route, struct err *err)
{
	struct nlmsghdr *msg =
		route_begin(&res->kernel.nl, type, flags, prefix, route->table, route->metric);
	struct rtmsg *rtm = mnl_nlmsg_get_payload(msg);

	if (steer->shared)
		rtm->rtm_protocol = RTPROT_COLORED;
	mnl_attr_put_u32(msg, RTA_NH_ID, route->nexthop_id);
	/*
	 * A request to delete an IPv4 route that has no source matches one with any source too,
	 * and would take the route's own successor. The scope keeps the two apart.
	 */
	if (route->source.family == AF_INET)
		rtm->rtm_scope = RT_SCOPE_SITE;
	if (route->source.family)
		mnl_attr_put(msg, RTA_PREFSRC, addr_size(&route->source), route->source.bytes);
	route_put_metrics(msg, route->mtu, route->advmss);
	if (prefix->addr.family == AF_INET6 && IPV6_ROUTES_EXPIRE)
		mnl_attr_put_u32(msg, RTA_EXPIRES, ROUTE_LIFETIME_S);
	/* A steering route hides the first hops that it covers, so they need another look. */
	hops_note_route(&res->hops, prefix);
	return netlink_talk(&res->kernel.nl, NULL, NULL, err);
}

static void delete_route(struct resources *res, const struct steer *steer)
{
	struct err ignored;

	if (steer->installed.nexthop_id && !steer->shared && !res->kernel.exiting)
		write_route(res, RTM_DELROUTE, 0, steer, &steer->key.prefix, &steer->installed,
			    &ignored);
}

/* Gives the kernel's route to @prefix the MTU of @want without replacing it, if that is possible. */
static bool resize_route(struct resources *res, const struct steer *steer,
			 const struct prefix *prefix, const struct steer_route *want)
{
	struct err err;

	if (prefix->addr.family != AF_INET6 || !IPV6_ROUTES_EXPIRE)
		return false;
	err.errnum = 0;
	return write_route(res, RTM_NEWROUTE, NLM_F_CREATE, steer, prefix, want, &err) ||
	       err.errnum == EEXIST;
}

bool sync_steer_copy(struct resources *res, const struct steer *steer, const struct prefix *prefix,
		     enum steer_copy how, struct err *err)
{
	if (how == COPY_RESIZED && resize_route(res, steer, prefix, &steer->installed))
		return true;
	return write_route(res, RTM_NEWROUTE,
			   NLM_F_CREATE | (how == COPY_NEW ? NLM_F_EXCL : NLM_F_REPLACE), steer,
			   prefix, &steer->installed, err);
}

static bool differs_only_in_mtu(const struct steer_route *installed, struct steer_route want)
{
	want.mtu = installed->mtu;
	return !memcmp(installed, &want, sizeof(want));
}

/*
 * IPv4 puts a new route before others of its metric, so ours can be added and
 * the old one deleted without touching anybody else's. IPv6 allows one route
 * with a nexthop object for each metric, so there ours is replaced.
 */
static bool move_route(struct resources *res, const struct steer *steer,
		       const struct steer_route *want, struct err *err)
{
	const bool ipv4 = steer->key.prefix.addr.family == AF_INET;
	const bool replace = !ipv4 && steer->installed.nexthop_id &&
			     steer->installed.metric == want->metric &&
			     steer->installed.table == want->table;
	const uint16_t ipv6_flag = replace ? NLM_F_REPLACE : NLM_F_EXCL;

	if (replace && differs_only_in_mtu(&steer->installed, *want) &&
	    resize_route(res, steer, &steer->key.prefix, want))
		return true;
	if (!write_route(res, RTM_NEWROUTE, NLM_F_CREATE | (ipv4 ? 0 : ipv6_flag), steer,
			 &steer->key.prefix, want, err))
		return fail_in(err, "the kernel refused the route to \"%s\"",
			       prefix_str(&steer->key.prefix));
	if (!replace)
		delete_route(res, steer);
	return true;
}

/* Returns the device of the VRF in which @steer takes packets, or 0. */
static uint32_t vrf_of(struct resources *res, const struct steer *steer, uint32_t table)
{
	const struct link *vrf;

	if (steer->key.class)
		return sync_class_vrf(steer->key.class);
	vrf = table && table != TABLE_MAIN ? link_by_vrf_table(&res->kernel.links, table) : NULL;
	return vrf ? vrf->ifindex : 0;
}

static struct addr source_of(struct resources *res, struct steer *steer, uint32_t table)
{
	if (steer->policy && table == TABLE_MAIN && !steer->importers &&
	    (!steer->shared || steer->key.prefix.len))
		return source_for(&res->sources, steer, steer->policy, &steer->key.prefix);
	source_release(&res->sources, steer);
	return steer->source;
}

static struct gateway gateway_of(const struct resources *res, const struct steer *steer)
{
	if (steer->service)
		return sync_service_gateway(res, steer->service);
	if (steer->policy)
		return forward_gateway(res, steer->policy);
	return (struct gateway){ res->anchor.ifindex, SRPCC_JOB_FAILOVER,
				 steer->failover->nexthop_id - FAILOVER_NEXTHOP_BASE };
}

/*
 * Moves an IPv6 @route to the anchor's branch in its @vrf, so that "packet too big" reaches
 * the sender. Without a branch, eBPF sends that error where it sees the packet in time.
 */
static void lead_by_branch(struct resources *res, struct steer *steer, uint32_t vrf,
			   struct steer_route *route, struct err *why)
{
	const struct gateway gateway = gateway_of(res, steer);
	/* To such rules, a branch would be an unknown device. */
	const bool barred = res->firewall.rules.names_anchor_alone;
	uint32_t branch;

	if (steer->policy && forward_is_by_seg6(steer->policy)) {
		steer->warning =
			"with seg6, senders in a VRF get no error for packets that are too big";
		return;
	}
	branch = barred ? 0 : branch_need(&res->branches, vrf);
	route->nexthop_id =
		branch_copy_nexthop(&res->branches, branch, route->nexthop_id, &gateway, why);
	if (branch)
		return;
	if (barred)
		steer->warning =
			"IPv6 senders in a VRF may not learn the MTU until the firewall matches \"" ANCHOR_NAME
			"*\" in place of " ANCHOR_NAME;
	else
		steer->warning =
			"IPv6 senders in a VRF may not learn the MTU, since the kernel made no macvlan device there";
	if (steer->policy && !gateway.labelled) {
		route->advmss = route->mtu - IPV6_TCP_HEADERS;
		route->mtu = ANCHOR_MTU;
	}
}

/*
 * Gives @route its nexthop and its MTU. If the policy cannot carry this traffic, the reason goes
 * to @why or, if the policy keeps the traffic all the same, to @loss.
 */
static void aim(struct resources *res, struct steer *steer, struct steer_route *route,
		struct err *why, struct err *loss)
{
	const struct policy *policy = steer->policy;

	if (steer->service) {
		sync_service_once(res, steer->service);
		route->nexthop_id = steer->service->nexthop_id;
		route->mtu = sync_service_route_mtu(steer->service);
		if (steer->service->reason)
			err_set(route->nexthop_id ? loss : why, ERR_INVALID, "%s",
				steer->service->reason);
		else if (route->nexthop_id && steer->service->mtu < IPV6_MIN_MTU &&
			 policy->mtu >= IPV6_MIN_MTU)
			steer->warning =
				"with a service, its header leaves less than the 1280 octets that IPv6 needs";
	} else if (policy) {
		route->nexthop_id = policy->nexthop_id;
		route->mtu = forward_route_mtu(policy);
		/* Such traffic is lost in the policy, which is better only if it must not go round that. */
		if (forward_needs_service(policy))
			err_set(policy_dropping_path(policy) ? loss : why, ERR_INVALID,
				"the policy's last segment does not decapsulate, so this needs a \"service\"");
	} else {
		route->nexthop_id = steer->failover->nexthop_id;
		route->mtu = steer->failover->mtu;
	}
}

/*
 * Returns the route that @steer should have. Its nexthop_id is 0 if there should be none,
 * and @why may then have a reason. @loss may say why a route delivers nothing.
 */
static struct steer_route route_for(struct resources *res, struct steer *steer, struct err *why,
				    struct err *loss)
{
	const uint32_t table = realm_table(res->model, &steer->key.realm, why);
	const struct class *class = steer->key.class;
	const struct policy *policy = steer->policy;
	const bool ipv4 = steer->key.prefix.addr.family == AF_INET;
	const uint32_t vrf = ipv4 ? 0 : vrf_of(res, steer, table);
	struct steer_route route = {
		.table = class ? sync_class_table(class) : table,
		.metric = steer->metric,
		.source = source_of(res, steer, table),
	};

	steer->warning = NULL;
	aim(res, steer, &route, why, loss);
	route.mtu = MAX(route.mtu, ipv4 ? IPV4_MIN_MTU : IPV6_MIN_MTU);
	if (class && class->reason)
		err_set(why, ERR_INVALID, "%s", class->reason);
	if (steer->shared && forward_is_gated(policy))
		err_set(why, ERR_INVALID, "the policy stands by for another ingress");
	if (vrf && route.nexthop_id && !why->msg[0])
		lead_by_branch(res, steer, vrf, &route, why);
	if (why->msg[0])
		return (struct steer_route){ 0 };
	/* A route with the operator's metric is meant to compete in the main table. */
	if (policy && forward_is_gated(policy) && route.table == TABLE_MAIN &&
	    route.metric == steer_default_metric(&steer->key.prefix))
		route.table = standby_table_for(&res->standby, &steer->key.prefix);
	return route;
}

/* Makes @want the installed route of @steer, which holds a reference to that route's table. */
static bool install(struct resources *res, struct steer *steer, const struct steer_route *want,
		    struct err *err)
{
	const uint32_t family = steer->key.prefix.addr.family;

	if (!standby_table_get(&res->standby, family, want->table, err))
		return false;
	if (!want->nexthop_id) {
		delete_route(res, steer);
	} else if (!steer->shared && memcmp(want, &steer->installed, sizeof(*want)) != 0 &&
		   !move_route(res, steer, want, err)) {
		standby_table_put(&res->standby, family, want->table);
		return false;
	}
	standby_table_put(&res->standby, family, steer->installed.table);
	branch_hold_nexthop(&res->branches, want->nexthop_id);
	if (branch_release_nexthop(&res->branches, steer->installed.nexthop_id) &&
	    !res->kernel.exiting)
		branches_prune(&res->branches);
	steer->installed = *want;
	return true;
}

static bool update(struct resources *res, struct steer *steer, struct err *err)
{
	const struct steer_route before = steer->installed;
	struct steer_route want;
	struct err why, loss;

	why.msg[0] = loss.msg[0] = '\0';
	want = route_for(res, steer, &why, &loss);
	/* In an audit, the inventory knows what the kernel has, and removes what is not written. */
	if (res->kernel.inventory)
		steer->installed.nexthop_id = 0;
	if (!install(res, steer, &want, err)) {
		reason_set(&steer->refusal, err->msg);
		return false;
	}
	reason_set(&steer->refusal, why.msg[0] ? why.msg : loss.msg[0] ? loss.msg : NULL);
	if (steer->shared && memcmp(&before, &want, sizeof(want)) != 0)
		ride_changed(res->model, steer,
			     differs_only_in_mtu(&before, want) ? RIDE_RESIZED : RIDE_MOVED);
	return true;
}

bool sync_steer(struct model *m, struct steer *steer, struct err *err)
{
	return update(resources_of(m), steer, err);
}

void sync_steers(struct resources *res, struct steer *steers)
{
	struct steer *steer;
	struct err ignored;

	DL_FOREACH(steers, steer)
		update(res, steer, &ignored);
}

void sync_steers_follow_sources(struct resources *res)
{
	struct policy *changed[MAX_FOLLOWED_PREFIXES];
	size_t count = 0;

	for (size_t i = 0; i < res->sources.count; i++) {
		const struct followed_prefix *followed = &res->sources.followed[i];
		size_t at = 0;

		while (at < count && changed[at] != followed->group)
			at++;
		if (followed->hop->changed && at == count)
			changed[count++] = followed->group;
	}
	while (count--)
		sync_steers(res, changed[count]->steers);
}

void sync_steers_withdraw(struct resources *res, struct steer *steers)
{
	struct steer *steer;

	DL_FOREACH(steers, steer) {
		if (steer->key.prefix.addr.family == AF_INET)
			delete_route(res, steer);
		if (steer->shared && steer->installed.nexthop_id)
			ride_changed(res->model, steer, RIDE_LOST);
		steer->installed.nexthop_id = 0;
		steer->warning = NULL;
	}
}

void sync_steer_drop(struct model *m, struct steer *steer)
{
	struct resources *res = resources_of(m);
	struct err ignored;

	source_release(&res->sources, steer);
	install(res, steer, &(struct steer_route){ 0 }, &ignored);
}
