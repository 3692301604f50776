// SPDX-License-Identifier: GPL-2.0
#include "kernel/route.h"

#include <errno.h>
#include <linux/if_ether.h>
#include <linux/mpls.h>
#include <linux/nexthop.h>
#include <stdlib.h>

#define LABEL_BITS 20

struct answer {
	struct route *route;
	struct addr source;
	uint32_t nexthop_id;
};

/* The members of a nexthop group, as far as a route has room for them. */
struct group {
	struct route *route;
	uint32_t count;
	struct nexthop_grp members[MAX_NEXTHOPS];
	uint8_t weight; /* of the member that is being read */
};

static struct addr read_via(const struct nlattr *attr)
{
	const struct rtvia *via = mnl_attr_get_payload(attr);
	struct addr addr = { .family = via->rtvia_family };

	memcpy(addr.bytes, via->rtvia_addr,
	       MIN(mnl_attr_get_payload_len(attr) - sizeof(*via), sizeof(addr.bytes)));
	return addr;
}

static void add_nexthop(struct route *route, uint32_t family, const struct rtnexthop *head,
			const struct nlattr **attrs)
{
	struct nexthop *nh = &route->nexthops[route->count];

	route->total++;
	if (head->rtnh_flags & RTNH_F_DEAD || route->count == MAX_NEXTHOPS)
		return;
	route->count++;
	memset(nh, 0, sizeof(*nh));
	nh->ifindex = head->rtnh_ifindex;
	nh->weight = head->rtnh_hops;
	nh->onlink = head->rtnh_flags & RTNH_F_ONLINK;
	if (attrs[RTA_VIA])
		nh->gateway = read_via(attrs[RTA_VIA]);
	else
		nh->gateway = netlink_addr(attrs[RTA_GATEWAY], family);
	if (attrs[RTA_NEWDST]) {
		const struct mpls_label *labels = mnl_attr_get_payload(attrs[RTA_NEWDST]);

		nh->out.count = MIN(mnl_attr_get_payload_len(attrs[RTA_NEWDST]) / sizeof(*labels),
				    MAX_ROUTE_LABELS);
		for (uint32_t i = 0; i < nh->out.count; i++)
			nh->out.labels[i] = ntohl(labels[i].entry) >> MPLS_LS_LABEL_SHIFT;
	}
}

static void read_multipath(struct route *route, uint32_t family, const struct nlattr *multipath)
{
	const struct rtnexthop *head = mnl_attr_get_payload(multipath);
	const struct nlattr *attrs[RTA_MAX + 1];

	for (int left = mnl_attr_get_payload_len(multipath);
	     left >= (int)sizeof(*head) && RTNH_OK(head, left);
	     left -= RTNH_ALIGN(head->rtnh_len), head = RTNH_NEXT(head)) {
		netlink_index(RTNH_DATA(head), head->rtnh_len - sizeof(*head), attrs,
			      ARRAY_SIZE(attrs));
		add_nexthop(route, family, head, attrs);
	}
}

static void read_route(const struct nlmsghdr *msg, void *arg)
{
	const struct rtmsg *rtm = mnl_nlmsg_get_payload(msg);
	const struct nlattr *attrs[RTA_MAX + 1], *metrics[RTAX_MTU + 1];
	struct answer *answer = arg;
	struct route *route = answer->route;

	netlink_index_message(msg, sizeof(*rtm), attrs, ARRAY_SIZE(attrs));
	netlink_index_nest(attrs[RTA_METRICS], metrics, ARRAY_SIZE(metrics));
	answer->source = netlink_addr(attrs[RTA_PREFSRC], rtm->rtm_family);
	answer->nexthop_id = netlink_u32(attrs[RTA_NH_ID], 0);
	route->type = rtm->rtm_type;
	route->protocol = rtm->rtm_protocol;
	route->prefix_len = rtm->rtm_dst_len;
	route->metric = netlink_u32(attrs[RTA_PRIORITY], 0);
	route->mtu = netlink_u32(metrics[RTAX_MTU], 0);
	route->count = route->total = 0;
	if (attrs[RTA_MULTIPATH]) {
		read_multipath(route, rtm->rtm_family, attrs[RTA_MULTIPATH]);
	} else if (attrs[RTA_OIF]) {
		const struct rtnexthop only = {
			.rtnh_flags = rtm->rtm_flags,
			.rtnh_ifindex = (int)mnl_attr_get_u32(attrs[RTA_OIF]),
		};

		add_nexthop(route, rtm->rtm_family, &only, attrs);
	}
}

void route_read(const struct nlmsghdr *msg, struct route *route)
{
	struct answer answer = { route };

	read_route(msg, &answer);
}

static bool query_route(struct netlink *nl, const struct addr *dst, uint32_t ifindex, uint32_t mark,
			uint32_t flags, struct answer *answer)
{
	struct nlmsghdr *msg = netlink_begin(nl, RTM_GETROUTE, 0, sizeof(struct rtmsg));
	struct rtmsg *rtm = mnl_nlmsg_get_payload(msg);
	struct err ignored;

	rtm->rtm_family = dst->family;
	rtm->rtm_dst_len = addr_size(dst) * 8;
	rtm->rtm_flags = flags;
	mnl_attr_put(msg, RTA_DST, addr_size(dst), dst->bytes);
	mnl_attr_put_u32(msg, RTA_MARK, mark);
	if (ifindex)
		mnl_attr_put_u32(msg, RTA_OIF, ifindex);
	return netlink_talk(nl, read_route, answer, &ignored);
}

static void read_nexthop_object(const struct nlmsghdr *msg, void *arg)
{
	const struct nlattr *attrs[NHA_GATEWAY + 1], *as_route[RTA_MAX + 1] = { 0 };
	const struct nhmsg *nhm = mnl_nlmsg_get_payload(msg);
	struct group *group = arg;

	netlink_index_message(msg, sizeof(*nhm), attrs, ARRAY_SIZE(attrs));
	if (attrs[NHA_GROUP]) {
		group->count =
			MIN(mnl_attr_get_payload_len(attrs[NHA_GROUP]) / sizeof(*group->members),
			    MAX_NEXTHOPS);
		memcpy(group->members, mnl_attr_get_payload(attrs[NHA_GROUP]),
		       group->count * sizeof(*group->members));
	} else if (attrs[NHA_OIF]) {
		const struct rtnexthop head = {
			.rtnh_flags = nhm->nh_flags,
			.rtnh_hops = group->weight,
			.rtnh_ifindex = (int)mnl_attr_get_u32(attrs[NHA_OIF]),
		};

		as_route[RTA_GATEWAY] = attrs[NHA_GATEWAY];
		add_nexthop(group->route, nhm->nh_family, &head, as_route);
	}
}

static void query_nexthop_object(struct netlink *nl, uint32_t id, struct group *group)
{
	struct err ignored;

	mnl_attr_put_u32(netlink_begin(nl, RTM_GETNEXTHOP, 0, sizeof(struct nhmsg)), NHA_ID, id);
	netlink_talk(nl, read_nexthop_object, group, &ignored);
}

/* With nexthop_compat_mode off, a route shows only the number of its nexthop object. */
static void expand_nexthop(struct netlink *nl, const struct answer *answer)
{
	struct route *route = answer->route;
	struct group group = { route };

	if (route->total || !answer->nexthop_id)
		return;
	query_nexthop_object(nl, answer->nexthop_id, &group);
	for (uint32_t i = 0; i < group.count; i++) {
		struct group member = { route, .weight = group.members[i].weight };

		query_nexthop_object(nl, group.members[i].id, &member);
	}
}

void route_read_event(struct netlink *nl, const struct nlmsghdr *msg, struct route *route,
		      struct addr *source)
{
	struct answer answer = { route };

	read_route(msg, &answer);
	expand_nexthop(nl, &answer);
	*source = answer.source;
}

bool route_lookup(struct netlink *nl, const struct addr *dst, uint32_t ifindex, uint32_t mark,
		  struct route *route, struct addr *source)
{
	struct route chosen = { 0 };
	struct answer whole = { route }, one = { &chosen };

	if (!query_route(nl, dst, ifindex, mark, RTM_F_FIB_MATCH, &whole))
		return false;
	expand_nexthop(nl, &whole);
	if (!source)
		return true;
	if (!query_route(nl, dst, ifindex, mark, 0, &one))
		return false;
	*source = one.source;
	return true;
}

void route_put_labels(struct nlmsghdr *msg, uint16_t type, const struct label_stack *stack)
{
	struct mpls_label entries[MAX_ROUTE_LABELS];

	for (uint32_t i = 0; i < stack->count; i++)
		entries[i].entry = htonl(stack->labels[i] << MPLS_LS_LABEL_SHIFT |
					 (i + 1 == stack->count ? MPLS_LS_S_MASK : 0));
	if (stack->count)
		mnl_attr_put(msg, type, stack->count * sizeof(*entries), entries);
}

static struct nlmsghdr *begin_label(struct netlink *nl, uint16_t type, uint16_t flags,
				    uint32_t label)
{
	struct nlmsghdr *msg = netlink_begin(nl, type, flags, sizeof(struct rtmsg));
	struct rtmsg *rtm = mnl_nlmsg_get_payload(msg);

	rtm->rtm_family = AF_MPLS;
	rtm->rtm_dst_len = LABEL_BITS;
	route_put_labels(msg, RTA_DST, &(struct label_stack){ 1, { label } });
	return msg;
}

bool route_lookup_label(struct netlink *nl, uint32_t label, struct route *route)
{
	struct rtmsg *rtm = mnl_nlmsg_get_payload(begin_label(nl, RTM_GETROUTE, 0, label));
	struct answer answer = { route };
	struct err ignored;

	rtm->rtm_flags = RTM_F_FIB_MATCH;
	return netlink_talk(nl, read_route, &answer, &ignored);
}

bool route_event_prefix(const struct nlmsghdr *msg, struct prefix *prefix, uint32_t *table)
{
	const struct rtmsg *rtm = mnl_nlmsg_get_payload(msg);
	const struct nlattr *attrs[RTA_TABLE + 1];

	if (rtm->rtm_family != AF_INET && rtm->rtm_family != AF_INET6)
		return false;
	netlink_index_message(msg, sizeof(*rtm), attrs, ARRAY_SIZE(attrs));
	prefix->addr = netlink_addr(attrs[RTA_DST], rtm->rtm_family);
	prefix->addr.family = rtm->rtm_family;
	prefix->len = rtm->rtm_dst_len;
	*table = netlink_u32(attrs[RTA_TABLE], rtm->rtm_table);
	return true;
}

struct nlmsghdr *route_begin(struct netlink *nl, uint16_t type, uint16_t flags,
			     const struct prefix *prefix, uint32_t table, uint32_t metric)
{
	struct nlmsghdr *msg = netlink_begin(nl, type, flags, sizeof(struct rtmsg));
	struct rtmsg *rtm = mnl_nlmsg_get_payload(msg);

	rtm->rtm_family = prefix->addr.family;
	rtm->rtm_dst_len = prefix->len;
	rtm->rtm_protocol = RTPROT_SRPCC;
	rtm->rtm_type = RTN_UNICAST;
	mnl_attr_put(msg, RTA_DST, addr_size(&prefix->addr), prefix->addr.bytes);
	mnl_attr_put_u32(msg, RTA_TABLE, table);
	mnl_attr_put_u32(msg, RTA_PRIORITY, metric);
	return msg;
}

struct nlmsghdr *route_begin_label(struct netlink *nl, uint16_t type, uint16_t flags,
				   uint32_t label)
{
	struct nlmsghdr *msg = begin_label(nl, type, flags, label);
	struct rtmsg *rtm = mnl_nlmsg_get_payload(msg);

	rtm->rtm_table = RT_TABLE_MAIN;
	rtm->rtm_protocol = RTPROT_SRPCC;
	rtm->rtm_type = RTN_UNICAST;
	return msg;
}

static void put_nexthop(struct nlmsghdr *msg, const struct nexthop *nh)
{
	const struct rtmsg *rtm = mnl_nlmsg_get_payload(msg);
	const struct addr *gateway = &nh->gateway;
	const size_t size = gateway->family == AF_PACKET ? ETH_ALEN : addr_size(gateway);
	struct {
		__kernel_sa_family_t family;
		uint8_t addr[16];
	} via = { gateway->family };

	memcpy(via.addr, gateway->bytes, size);
	if (gateway->family == rtm->rtm_family)
		mnl_attr_put(msg, RTA_GATEWAY, size, gateway->bytes);
	else if (gateway->family)
		mnl_attr_put(msg, RTA_VIA, sizeof(via.family) + size, &via);
	route_put_labels(msg, RTA_NEWDST, &nh->out);
}

void route_put_nexthops(struct nlmsghdr *msg, const struct nexthop *nexthops, uint32_t count)
{
	struct rtmsg *rtm = mnl_nlmsg_get_payload(msg);
	const bool mpls = rtm->rtm_family == AF_MPLS; /* MPLS has neither flags nor weights */
	struct nlattr *multipath;

	if (count == 1) {
		rtm->rtm_flags |= nexthops->onlink && !mpls ? RTNH_F_ONLINK : 0;
		mnl_attr_put_u32(msg, RTA_OIF, nexthops->ifindex);
		put_nexthop(msg, nexthops);
		return;
	}
	multipath = mnl_attr_nest_start(msg, RTA_MULTIPATH);
	for (const struct nexthop *nh = nexthops; nh < nexthops + count; nh++) {
		struct rtnexthop *head = mnl_nlmsg_put_extra_header(msg, sizeof(*head));

		head->rtnh_ifindex = (int)nh->ifindex;
		head->rtnh_hops = mpls ? 0 : nh->weight;
		head->rtnh_flags = nh->onlink && !mpls ? RTNH_F_ONLINK : 0;
		put_nexthop(msg, nh);
		head->rtnh_len = (char *)mnl_nlmsg_get_payload_tail(msg) - (char *)head;
	}
	mnl_attr_nest_end(msg, multipath);
}

void route_put_metrics(struct nlmsghdr *msg, uint32_t mtu, uint32_t advmss)
{
	struct nlattr *metrics = mnl_attr_nest_start(msg, RTA_METRICS);

	mnl_attr_put_u32(msg, RTAX_MTU, mtu);
	if (advmss)
		mnl_attr_put_u32(msg, RTAX_ADVMSS, advmss);
	mnl_attr_nest_end(msg, metrics);
}

void route_delete_label(struct netlink *nl, uint32_t label)
{
	struct route route;
	struct err ignored;

	if (!route_lookup_label(nl, label, &route) || route.protocol != RTPROT_SRPCC)
		return;
	route_begin_label(nl, RTM_DELROUTE, 0, label);
	netlink_talk(nl, NULL, NULL, &ignored);
}
