// SPDX-License-Identifier: GPL-2.0
#include "kernel/inventory.h"

#include <event2/buffer.h>
#include <linux/fib_rules.h>
#include <linux/neighbour.h>
#include <linux/nexthop.h>
#include <stdlib.h>

#include "kernel/route.h"
#include "kernel/rule.h"
#include "lib/digest.h"

#define MAX_NESTED 16

/* One of our objects. Its two digests are the same whether made from a request or from a dump. */
struct item {
	uint64_t identity;
	uint64_t content;
	uint32_t nexthop_id; /* of a route */
	bool only_added; /* a replacement might hit somebody else's object */
	bool wanted;
	bool gone;
};

struct inventory {
	struct netlink *nl;
	struct inventory_scope scope;
	struct evbuffer *buffer; /* of items, and later of stale objects */
	struct item *items; /* sorted */
	size_t count;
	size_t changes;
	bool failed;
};

/* The kinds of object, in the order of deletion, with the size of header that each dump wants. */
static const struct kind {
	uint16_t new_type;
	uint8_t family;
	size_t header_size;
} kinds[] = {
	{ RTM_NEWRULE, AF_INET, sizeof(struct fib_rule_hdr) },
	{ RTM_NEWRULE, AF_INET6, sizeof(struct fib_rule_hdr) },
	{ RTM_NEWROUTE, AF_INET, sizeof(struct rtmsg) },
	{ RTM_NEWROUTE, AF_INET6, sizeof(struct rtmsg) },
	{ RTM_NEWROUTE, AF_MPLS, sizeof(struct rtmsg) },
	{ RTM_NEWNEXTHOP, AF_UNSPEC, sizeof(struct nhmsg) },
	{ RTM_NEWNEIGH, AF_INET6, sizeof(struct ndmsg) },
};

/* rtnetlink's types come in fours: new, delete, get and set. */
#define NEW_TYPE(type) ((type) & ~3)
#define DELETE_TYPE(type) (NEW_TYPE(type) + 1)
#define GET_TYPE(type) (NEW_TYPE(type) + 2)

static uint64_t add_u32(uint64_t digest, uint32_t value)
{
	return digest_add(digest, &value, sizeof(value));
}

static uint64_t add_attr(uint64_t digest, const struct nlattr *attr)
{
	if (!attr)
		return add_u32(digest, 0);
	return digest_add(digest, mnl_attr_get_payload(attr), mnl_attr_get_payload_len(attr));
}

/* Digests nested attributes by type, since the kernel dumps them in an order of its own. */
static uint64_t add_nest(uint64_t digest, const struct nlattr *nest)
{
	const struct nlattr *attrs[MAX_NESTED] = { 0 };

	if (!nest)
		return digest;
	netlink_index_nest(nest, attrs, ARRAY_SIZE(attrs));
	for (size_t i = 0; i < ARRAY_SIZE(attrs); i++)
		digest = add_attr(digest, attrs[i]);
	return digest;
}

static uint64_t route_identity(uint8_t family, const void *dst, uint32_t len, uint32_t table,
			       uint32_t metric)
{
	const uint64_t digest = digest_add(
		add_u32(DIGEST_INIT, RTM_NEWROUTE << 16 | family << 8 | len), dst, (len + 7) / 8);

	return add_u32(add_u32(digest, table), metric);
}

/* A request and a dump give the lifetime in different attributes. */
static bool expires(const struct nlattr **attrs)
{
	const struct rta_cacheinfo *cache =
		attrs[RTA_CACHEINFO] ? mnl_attr_get_payload(attrs[RTA_CACHEINFO]) : NULL;

	return attrs[RTA_EXPIRES] || (cache && cache->rta_expires);
}

static bool describe_route(const struct nlmsghdr *msg, struct item *item)
{
	const struct rtmsg *rtm = mnl_nlmsg_get_payload(msg);
	const struct nlattr *attrs[RTA_NH_ID + 1];
	struct route route;

	netlink_index_message(msg, sizeof(*rtm), attrs, ARRAY_SIZE(attrs));
	item->identity = route_identity(
		rtm->rtm_family, attrs[RTA_DST] ? mnl_attr_get_payload(attrs[RTA_DST]) : NULL,
		attrs[RTA_DST] ? rtm->rtm_dst_len : 0,
		netlink_u32(attrs[RTA_TABLE], rtm->rtm_table), netlink_u32(attrs[RTA_PRIORITY], 0));
	item->nexthop_id = netlink_u32(attrs[RTA_NH_ID], 0);
	item->only_added = rtm->rtm_family == AF_INET;
	item->content = add_u32(rtm->rtm_scope << 8 | rtm->rtm_type, item->nexthop_id);
	item->content = add_u32(item->content, expires(attrs));
	item->content = add_attr(item->content, attrs[RTA_PREFSRC]);
	item->content = add_nest(item->content, attrs[RTA_METRICS]);
	if (!item->nexthop_id && rtm->rtm_type == RTN_UNICAST) {
		route_read(msg, &route);
		item->content = digest_add(item->content, route.nexthops,
					   route.count * sizeof(*route.nexthops));
		item->content = add_nest(item->content, attrs[RTA_ENCAP]);
	}
	return rtm->rtm_protocol == RTPROT_SRPCC;
}

static bool describe_nexthop(const struct nlmsghdr *msg, struct item *item)
{
	const struct nhmsg *head = mnl_nlmsg_get_payload(msg);
	const struct nlattr *attrs[NHA_ENCAP + 1];

	netlink_index_message(msg, sizeof(*head), attrs, ARRAY_SIZE(attrs));
	item->identity = add_attr(RTM_NEWNEXTHOP, attrs[NHA_ID]);
	item->content = add_attr(DIGEST_INIT, attrs[NHA_OIF]);
	item->content = add_attr(item->content, attrs[NHA_GATEWAY]);
	item->content = add_attr(item->content, attrs[NHA_GROUP]);
	item->content = add_nest(item->content, attrs[NHA_ENCAP]);
	return head->nh_protocol == RTPROT_SRPCC || msg->nlmsg_type == RTM_DELNEXTHOP;
}

static bool describe_neighbor(const struct nlmsghdr *msg, uint32_t ifindex, struct item *item)
{
	const struct ndmsg *head = mnl_nlmsg_get_payload(msg);
	const struct nlattr *attrs[NDA_LLADDR + 1];

	netlink_index_message(msg, sizeof(*head), attrs, ARRAY_SIZE(attrs));
	item->identity = add_attr(RTM_NEWNEIGH, attrs[NDA_DST]);
	item->content = add_attr(DIGEST_INIT, attrs[NDA_LLADDR]);
	return (uint32_t)head->ndm_ifindex == ifindex && head->ndm_state == NUD_PERMANENT;
}

/* A class keeps its table for life, so the table stands for the rule's selectors. */
static bool describe_rule(const struct nlmsghdr *msg, struct item *item)
{
	const struct fib_rule_hdr *head = mnl_nlmsg_get_payload(msg);
	const struct nlattr *attrs[FRA_TABLE + 1];

	netlink_index_message(msg, sizeof(*head), attrs, ARRAY_SIZE(attrs));
	item->identity = add_u32(RTM_NEWRULE, head->family);
	item->identity = add_u32(item->identity, netlink_u32(attrs[FRA_PRIORITY], 0));
	item->identity = add_u32(item->identity, netlink_u32(attrs[FRA_TABLE], 0));
	item->identity = add_u32(item->identity, netlink_u32(attrs[FRA_FWMARK], 0));
	item->identity = add_attr(item->identity, attrs[FRA_IIFNAME]);
	item->identity =
		add_u32(item->identity, netlink_u32(attrs[FRA_SUPPRESS_PREFIXLEN], UINT32_MAX));
	item->only_added = true;
	return rule_is_ours(msg);
}

/* Fills in @item from @msg. False unless @msg is about an object of ours. */
static bool describe(const struct inventory *inv, const struct nlmsghdr *msg, struct item *item)
{
	*item = (struct item){ 0 };
	switch (NEW_TYPE(msg->nlmsg_type)) {
	case RTM_NEWROUTE:
		return describe_route(msg, item);
	case RTM_NEWNEXTHOP:
		return describe_nexthop(msg, item);
	case RTM_NEWNEIGH:
		return describe_neighbor(msg, *inv->scope.ifindex, item);
	case RTM_NEWRULE:
		return describe_rule(msg, item);
	default:
		return false;
	}
}

static int compare(const void *first, const void *second)
{
	const struct item *a = first, *b = second;

	return (a->identity > b->identity) - (a->identity < b->identity);
}

/*
 * Finds the item with the identity of @like. If that is only_added, the content must match
 * too: IPv4 can have two of our routes in one place, the old and the new.
 */
static struct item *find(const struct inventory *inv, const struct item *like)
{
	struct item *item =
		inv->count ? bsearch(like, inv->items, inv->count, sizeof(*like), compare) : NULL;

	if (!item || !like->only_added)
		return item;
	while (item > inv->items && !compare(item - 1, like))
		item--;
	for (; item < inv->items + inv->count && !compare(item, like); item++)
		if (item->content == like->content)
			return item;
	return NULL;
}

uint32_t inventory_nexthop_of(const struct inventory *inv, const struct prefix *prefix,
			      uint32_t table, uint32_t metric)
{
	const struct item like = { route_identity(prefix->addr.family, prefix->addr.bytes,
						  prefix->len, table, metric) };
	const struct item *item = find(inv, &like);

	return item ? item->nexthop_id : 0;
}

/*
 * Returns true if @request need not be sent. A rule is always sent, since its reconciler
 * wants to hear that it exists.
 */
static bool screen(struct nlmsghdr *request, void *arg)
{
	struct inventory *inv = arg;
	struct item asked, *item;

	if (request->nlmsg_type == GET_TYPE(request->nlmsg_type) || !describe(inv, request, &asked))
		return false;
	item = find(inv, &asked);
	if (request->nlmsg_type == DELETE_TYPE(request->nlmsg_type)) {
		if (item)
			item->gone = true;
		return false;
	}
	if (item)
		item->wanted = true;
	if (item && !item->gone && item->content == asked.content)
		return request->nlmsg_type != RTM_NEWRULE;
	inv->changes++;
	if (item && !item->gone) {
		request->nlmsg_flags = (request->nlmsg_flags & ~NLM_F_EXCL) | NLM_F_REPLACE;
		item->content = asked.content;
	}
	return false;
}

/* A kernel without MPLS has no such dump, or answers with that of all families. */
static void dump(struct inventory *inv, const struct kind *kind, netlink_reader *reader)
{
	struct netlink *nl = inv->nl;
	struct rtmsg *head = mnl_nlmsg_get_payload(
		netlink_begin(nl, GET_TYPE(kind->new_type), NLM_F_DUMP, kind->header_size));
	struct err err;

	if (kind->family == AF_MPLS && !inv->scope.mpls)
		return;
	head->rtm_family = kind->family;
	if (kind->new_type == RTM_NEWROUTE)
		head->rtm_protocol = RTPROT_SRPCC;
	inv->failed |= !netlink_talk(nl, reader, inv, &err);
}

static void note(const struct nlmsghdr *msg, void *arg)
{
	struct inventory *inv = arg;
	struct item item;

	if (!describe(inv, msg, &item))
		return;
	inv->failed |= evbuffer_add(inv->buffer, &item, sizeof(item));
	if (inv->scope.found)
		inv->scope.found(msg, inv->scope.found_arg);
}

struct inventory *inventory_open(struct netlink *nl, const struct inventory_scope *scope,
				 struct err *err)
{
	struct inventory *inv = malloc(sizeof(*inv));

	if (inv)
		*inv = (struct inventory){ nl, *scope, evbuffer_new() };
	if (!inv || !inv->buffer) {
		free(inv);
		err_no_memory(err);
		return NULL;
	}
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		dump(inv, &kinds[i], note);
	inv->count = evbuffer_get_length(inv->buffer) / sizeof(*inv->items);
	inv->items = inv->failed ? NULL : calloc(inv->count + 1, sizeof(*inv->items));
	if (!inv->items) {
		err_set(err, ERR_KERNEL, "cannot read the kernel's routes");
		inv->count = 0;
		inventory_close(inv);
		return NULL;
	}
	evbuffer_remove(inv->buffer, inv->items, inv->count * sizeof(*inv->items));
	qsort(inv->items, inv->count, sizeof(*inv->items), compare);
	nl->screen = screen;
	nl->screen_arg = inv;
	return inv;
}

static void note_stale(const struct nlmsghdr *msg, void *arg)
{
	struct inventory *inv = arg;
	const struct item *item;
	struct item like;

	if (!describe(inv, msg, &like))
		return;
	item = find(inv, &like);
	if (item && !item->wanted && msg->nlmsg_len <= sizeof(inv->nl->request))
		evbuffer_add(inv->buffer, msg, msg->nlmsg_len);
}

/*
 * Whether @attr belongs in a request to delete. The kernel refuses some attributes of its
 * own dumps.
 */
static bool names_object(uint16_t type, uint16_t attr)
{
	if (type == RTM_NEWROUTE)
		return attr == RTA_DST || attr == RTA_TABLE || attr == RTA_PRIORITY ||
		       attr == RTA_NH_ID || attr == RTA_METRICS || attr == RTA_PREFSRC;
	return type == RTM_NEWRULE || attr == (type == RTM_NEWNEIGH ? NDA_DST : NHA_ID);
}

static void delete_object(struct netlink *nl, const struct kind *kind,
			  const struct nlmsghdr *object)
{
	struct nlmsghdr *msg = netlink_begin(nl, DELETE_TYPE(kind->new_type), 0, kind->header_size);
	struct rtmsg *head = mnl_nlmsg_get_payload(msg);
	const struct nlattr *attr;
	struct err ignored;

	if (kind->new_type != RTM_NEWNEXTHOP)
		memcpy(head, mnl_nlmsg_get_payload(object), kind->header_size);
	if (kind->new_type == RTM_NEWROUTE)
		head->rtm_flags = 0;
	mnl_attr_for_each(attr, object, kind->header_size)
		if (names_object(kind->new_type, mnl_attr_get_type(attr)))
			mnl_attr_put(msg, attr->nla_type, mnl_attr_get_payload_len(attr),
				     mnl_attr_get_payload(attr));
	netlink_talk(nl, NULL, NULL, &ignored);
}

static void sweep(struct inventory *inv, const struct kind *kind)
{
	uint32_t buf[ARRAY_SIZE(inv->nl->request)];
	struct nlmsghdr *object = (struct nlmsghdr *)buf;

	dump(inv, kind, note_stale);
	while (evbuffer_copyout(inv->buffer, object, sizeof(*object)) > 0) {
		evbuffer_remove(inv->buffer, object, object->nlmsg_len);
		delete_object(inv->nl, kind, object);
		inv->changes++;
	}
}

size_t inventory_close(struct inventory *inv)
{
	bool any_stale = false;
	size_t changes;

	inv->nl->screen = NULL;
	for (size_t i = 0; i < inv->count; i++)
		any_stale |= !inv->items[i].wanted && !inv->items[i].gone;
	for (size_t i = 0; any_stale && i < ARRAY_SIZE(kinds); i++)
		sweep(inv, &kinds[i]);
	changes = inv->changes;
	evbuffer_free(inv->buffer);
	free(inv->items);
	free(inv);
	return changes;
}
