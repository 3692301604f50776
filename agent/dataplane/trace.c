// SPDX-License-Identifier: GPL-2.0
#include "dataplane/trace.h"

#include <bpf/bpf.h>

#include "dataplane/sync/colored.h"
#include "dataplane/sync/forward.h"
#include "dataplane/sync/plan.h"
#include "uapi/flow.h"

struct answer {
	struct resources *res;
	struct trace *trace;
	uint32_t nexthop_id;
};

static void read_answer(const struct nlmsghdr *msg, void *arg)
{
	const struct nlattr *attrs[RTA_NH_ID + 1];
	struct answer *answer = arg;
	struct trace *trace = answer->trace;
	const struct link *link;
	struct route route = { 0 };

	netlink_index_message(msg, sizeof(struct rtmsg), attrs, ARRAY_SIZE(attrs));
	answer->nexthop_id = branch_parent_of(netlink_u32(attrs[RTA_NH_ID], 0));
	route_read(msg, &route);
	trace->routed = route_event_prefix(msg, &trace->prefix, &trace->table);
	trace->colored = sync_colored_owns(msg);
	trace->via = route.nexthops[0].gateway;
	link = link_by_index(&answer->res->kernel.links, route.nexthops[0].ifindex);
	if (link)
		memcpy(trace->dev, link->name, sizeof(trace->dev));
}

static void put_selectors(struct nlmsghdr *msg, const struct match *match)
{
	struct rtmsg *rtm = mnl_nlmsg_get_payload(msg);
	const struct addr *source = &match->source.addr;

	rtm->rtm_tos = match->dscp << 2;
	if (source->family) {
		rtm->rtm_src_len = 8 * addr_size(source);
		mnl_attr_put(msg, RTA_SRC, addr_size(source), source->bytes);
	}
	/* The kernel takes no other protocol. */
	if (match->protocol != IPPROTO_TCP && match->protocol != IPPROTO_UDP &&
	    match->protocol != (rtm->rtm_family == AF_INET ? IPPROTO_ICMP : IPPROTO_ICMPV6))
		return;
	mnl_attr_put_u8(msg, RTA_IP_PROTO, match->protocol);
	mnl_attr_put_u16(msg, RTA_SPORT, htons(match->sport.first));
	mnl_attr_put_u16(msg, RTA_DPORT, htons(match->dport.first));
}

/*
 * Returns the device by which the packet arrives: the one named, or else the one that leads
 * back to its source. Returns NULL for a packet of this node's own.
 */
static const struct link *find_iif(struct resources *res, const struct traffic *packet,
				   const struct link *vrf)
{
	const struct match *match = &packet->match;
	struct route back;

	if (match->iif.name[0])
		return link_by_name(&res->kernel.links, match->iif.name);
	if (!match->source.addr.family || (!vrf && packet->realm.table != TABLE_MAIN))
		return NULL;
	if (!route_lookup(&res->kernel.nl, &match->source.addr, vrf ? vrf->ifindex : 0, 0, &back,
			  NULL))
		return NULL;
	if (back.type != RTN_UNICAST)
		return NULL;
	return link_by_index(&res->kernel.links, back.nexthops[0].ifindex);
}

static bool query_route(struct answer *answer, const struct traffic *packet, struct err *err)
{
	struct resources *res = answer->res;
	const struct match *match = &packet->match;
	const struct addr *dst = &packet->prefix.addr;
	const struct link *vrf = link_by_vrf_table(&res->kernel.links, packet->realm.table);
	const struct link *iif = find_iif(res, packet, vrf);
	struct nlmsghdr *msg =
		netlink_begin(&res->kernel.nl, RTM_GETROUTE, 0, sizeof(struct rtmsg));
	struct rtmsg *rtm = mnl_nlmsg_get_payload(msg);
	const bool tagged = iif && !match->mark && res->kernel.progs.config->needs_stack;

	if (match->iif.name[0] && !iif)
		return invalid(err, "there is no device %s", match->iif.name);
	if (!iif && !vrf && packet->realm.table != TABLE_MAIN)
		return invalid(err, "table %u is no VRF's, so give \"iif\"", packet->realm.table);
	rtm->rtm_family = dst->family;
	rtm->rtm_dst_len = 8 * addr_size(dst);
	rtm->rtm_flags = RTM_F_FIB_MATCH;
	mnl_attr_put(msg, RTA_DST, addr_size(dst), dst->bytes);
	mnl_attr_put_u32(msg, RTA_MARK,
			 tagged ? SRPCC_TAG(iif->ifindex, match->dscp) : match->mark);
	if (iif)
		mnl_attr_put_u32(msg, RTA_IIF, iif->ifindex);
	else if (vrf)
		mnl_attr_put_u32(msg, RTA_OIF, vrf->ifindex);
	put_selectors(msg, match);
	/* A failure means that there is no route, which is a valid result. */
	netlink_talk(&res->kernel.nl, read_answer, answer, err);
	return true;
}

static uint32_t hash_of(const struct resources *res, const struct traffic *packet)
{
	const struct match *match = &packet->match;
	const struct addr *dst = &packet->prefix.addr;
	uint32_t hash = res->kernel.progs.config->hash_seed;

	for (size_t i = 0; i < addr_size(dst) / sizeof(hash); i++)
		hash = srpcc_hash_words(hash, match->source.addr.v6.s6_addr32[i],
					dst->v6.s6_addr32[i]);
	return srpcc_hash_finish(hash,
				 htonl((uint32_t)match->sport.first << 16 | match->dport.first),
				 match->protocol);
}

static const struct list_state *list_taken(struct resources *res, const struct policy *policy,
					   const struct traffic *packet)
{
	const struct srpcc_policy *slot = &res->kernel.progs.policies[forward_slot(policy)];
	const uint64_t range = slot->srv6 ?: slot->mpls;
	const struct match *match = &packet->match;
	struct srpcc_list entry = { 0 };

	if (SRPCC_RUN_COUNT(range) > 1 && !(match->source.addr.family && match->protocol &&
					    match->sport.first && match->dport.first))
		return NULL;
	for (uint32_t i = 0; i < SRPCC_RUN_COUNT(range); i++) {
		const uint32_t key = SRPCC_RUN_FIRST(range) + i;

		if (bpf_map_lookup_elem(res->kernel.progs.lists, &key, &entry))
			break;
		if (hash_of(res, packet) <= entry.bound)
			break;
	}
	for_each_list(policy->active, i) {
		const struct list_data *data = policy->active->lists[i].backend_data;

		if (data && entry.counter && data->counter == entry.counter)
			return &policy->active->lists[i];
	}
	return NULL;
}

bool dataplane_trace(struct dataplane *dp, const struct traffic *packet, struct trace *trace,
		     struct err *err)
{
	struct resources *res = dataplane_resources(dp);
	struct answer answer = { res, trace };
	const struct failover *failover;
	const struct service *service;
	const struct policy *policy;

	*trace = (struct trace){ 0 };
	if (!query_route(&answer, packet, err))
		return false;
	if (!answer.nexthop_id)
		return true;
	for_each_hashed(policy, res->model->policies) {
		if (policy->nexthop_id == answer.nexthop_id)
			trace->policy = policy;
		for_each_hashed(service, policy->services)
			if (service->nexthop_id == answer.nexthop_id)
				trace->service = service;
	}
	if (trace->service)
		trace->policy = trace->service->policy;
	for_each_hashed(failover, res->model->failovers)
		if (failover->nexthop_id == answer.nexthop_id)
			trace->failover = failover;
	if (trace->policy && trace->policy->active)
		trace->list = list_taken(res, trace->policy, packet);
	return true;
}
