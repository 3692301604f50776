// SPDX-License-Identifier: GPL-2.0
#include "dataplane/resource/prefix_sid.h"

#include <linux/lwtunnel.h>
#include <linux/seg6_local.h>

#include "kernel/map.h"
#include "kernel/route.h"
#include "lib/hash.h"
#include "lib/log.h"
#include "sr/csid.h"

struct prefix_sid {
	struct srpcc_prefix_key key;
	struct srpcc_prefix_sid own, foreign; /* each has a shape.len of 0 if there is none */
	uint32_t metric; /* of the foreign route */
	UT_hash_handle hh;
};

static struct srpcc_prefix_key key_of(const struct prefix *prefix)
{
	return (struct srpcc_prefix_key){ prefix->len, map_addr_of(&prefix->addr) };
}

static struct prefix_sid *find(const struct prefix_sids *table, const struct srpcc_prefix_key *key)
{
	struct prefix_sid *entry;

	HASH_FIND(hh, table->by_prefix, key, sizeof(*key), entry);
	return entry;
}

static struct prefix_sid *find_or_add(struct prefix_sids *table, const struct srpcc_prefix_key *key)
{
	struct prefix_sid *entry = find(table, key);

	if (entry)
		return entry;
	entry = calloc(1, sizeof(*entry));
	if (entry) {
		entry->key = *key;
		HASH_ADD(hh, table->by_prefix, key, sizeof(*key), entry);
	}
	return entry;
}

/* Makes the map match @entry, and frees that if it is empty. */
static bool publish(struct prefix_sids *table, struct prefix_sid *entry, struct err *err)
{
	const struct srpcc_prefix_sid *value = entry->own.shape.len ? &entry->own : &entry->foreign;
	struct programs *progs = &table->kernel->progs;

	if (value->shape.len) {
		if (table->kernel->exiting)
			return true;
		programs_note_sid(progs, &entry->key.addr,
				  entry->own.shape.len ? SRPCC_MARK_PREFIX_SID :
							 SRPCC_MARK_FOREIGN_SID);
		return map_put(progs->prefix_sids, &entry->key, value, "SIDs with flavours", err);
	}
	if (!table->kernel->exiting)
		map_delete(progs->prefix_sids, &entry->key);
	HASH_DEL(table->by_prefix, entry);
	free(entry);
	return true;
}

bool prefix_sid_set(struct prefix_sids *table, const struct prefix *prefix,
		    const struct srpcc_prefix_sid *value, struct err *err)
{
	const struct srpcc_prefix_key key = key_of(prefix);
	struct prefix_sid *entry = find_or_add(table, &key);

	if (!entry)
		return no_memory(err);
	entry->own = *value;
	return publish(table, entry, err);
}

void prefix_sid_remove(struct prefix_sids *table, const struct prefix *prefix)
{
	const struct srpcc_prefix_key key = key_of(prefix);
	struct prefix_sid *entry = find(table, &key);
	struct err ignored;

	if (!entry)
		return;
	entry->own.shape.len = 0;
	publish(table, entry, &ignored);
}

static uint8_t octet_of(const struct nlattr *attr)
{
	return attr && mnl_attr_get_payload_len(attr) ? mnl_attr_get_u8(attr) : 0;
}

/* The kernel shifts by its own lengths, whatever the length of the route's prefix. */
static struct srpcc_shape read_shape(const struct nlattr *encap, uint32_t prefix_len)
{
	const struct nlattr *attrs[SEG6_LOCAL_FLAVORS + 1], *flavors[SEG6_LOCAL_FLV_MAX + 1];
	uint32_t block, len;
	bool adjacency;

	netlink_index_nest(encap, attrs, ARRAY_SIZE(attrs));
	netlink_index_nest(attrs[SEG6_LOCAL_FLAVORS], flavors, ARRAY_SIZE(flavors));
	adjacency = netlink_u32(attrs[SEG6_LOCAL_ACTION], 0) == SEG6_LOCAL_ACTION_END_X;
	block = octet_of(flavors[SEG6_LOCAL_FLV_LCBLOCK_BITS]);
	len = block + octet_of(flavors[SEG6_LOCAL_FLV_LCNODE_FN_BITS]);
	if (!(netlink_u32(flavors[SEG6_LOCAL_FLV_OPERATION], 0) &
	      BIT(SEG6_LOCAL_FLV_OP_NEXT_CSID)) ||
	    !block || len >= SID_BITS)
		return (struct srpcc_shape){ .len = prefix_len, .is_adjacency = adjacency };
	return (struct srpcc_shape){ SRPCC_NEXT_CSID, block, len, adjacency };
}

/* Returns the entry that the route message @msg changes, or NULL. */
static struct prefix_sid *read_route(struct prefix_sids *table, const struct nlmsghdr *msg)
{
	const struct rtmsg *rtm = mnl_nlmsg_get_payload(msg);
	const struct nlattr *attrs[RTA_ENCAP + 1];
	struct srpcc_prefix_key key;
	struct prefix_sid *entry;
	struct prefix prefix;
	uint32_t in, metric;
	bool is_sid;

	if (rtm->rtm_family != AF_INET6 || rtm->rtm_protocol == RTPROT_SRPCC ||
	    !route_event_prefix(msg, &prefix, &in) || in != RT_TABLE_MAIN ||
	    prefix.len < SRPCC_MIN_PREFIX_LEN)
		return NULL;
	netlink_index_message(msg, sizeof(*rtm), attrs, ARRAY_SIZE(attrs));
	key = key_of(&prefix);
	metric = netlink_u32(attrs[RTA_PRIORITY], 0);
	is_sid = msg->nlmsg_type == RTM_NEWROUTE && attrs[RTA_ENCAP_TYPE] &&
		 mnl_attr_get_u16(attrs[RTA_ENCAP_TYPE]) == LWTUNNEL_ENCAP_SEG6_LOCAL;
	entry = is_sid ? find_or_add(table, &key) : find(table, &key);
	if (!entry || (!is_sid && entry->metric != metric))
		return NULL;
	entry->metric = metric;
	entry->foreign = (struct srpcc_prefix_sid){ .sid.action = SRPCC_END_FOREIGN };
	if (is_sid)
		entry->foreign.shape = read_shape(attrs[RTA_ENCAP], prefix.len);
	return entry;
}

static void publish_or_warn(struct prefix_sids *table, struct prefix_sid *entry)
{
	struct err why;

	if (entry && !publish(table, entry, &why))
		log_warn("cannot follow another program's SID: %s", why.msg);
}

void prefix_sids_note_route(struct prefix_sids *table, const struct nlmsghdr *msg)
{
	publish_or_warn(table, read_route(table, msg));
}

static void read_dumped(const struct nlmsghdr *msg, void *table)
{
	read_route(table, msg);
}

static bool is_known(const void *key, void *table)
{
	return find(table, key);
}

void prefix_sids_survey(struct prefix_sids *table)
{
	struct netlink *nl = &table->kernel->nl;
	struct rtmsg *rtm =
		mnl_nlmsg_get_payload(netlink_begin(nl, RTM_GETROUTE, NLM_F_DUMP, sizeof(*rtm)));
	struct prefix_sid *entry, *next;
	struct err ignored;

	rtm->rtm_family = AF_INET6;
	for_each_hashed(entry, table->by_prefix)
		entry->foreign.shape.len = 0;
	netlink_talk(nl, read_dumped, table, &ignored);
	HASH_ITER(hh, table->by_prefix, entry, next)
		publish_or_warn(table, entry);
	map_filter(table->kernel->progs.prefix_sids, is_known, table);
}

void prefix_sids_fini(struct prefix_sids *table)
{
	struct prefix_sid *entry = table->by_prefix, *next;

	HASH_CLEAR(hh, table->by_prefix);
	for (; entry; entry = next) {
		next = entry->hh.next;
		free(entry);
	}
}
