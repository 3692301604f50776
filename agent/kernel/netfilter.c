// SPDX-License-Identifier: GPL-2.0
#include "kernel/netfilter.h"

#include <net/if.h>
#include <stdio.h>

#include <linux/netfilter.h>
#include <linux/netfilter/nf_conntrack_common.h>
#include <linux/netfilter/nf_tables.h>
#include <linux/netfilter/nf_tables_compat.h>
#include <linux/netfilter/nfnetlink.h>
#include <linux/netfilter/nfnetlink_conntrack.h>

#include "lib/text.h"

#define OUR_DEVICES "srpcc" /* the start of both names */
#define ANCHOR "srpcc0"
#define IP6_TABLES "/proc/net/ip6_tables_names"
#define MAX_EXPRESSION_ATTRS 8
#define MAX_NAME_SETS 32
/* How nft describes the key of a set: a type in each six bits. */
#define KEY_TYPE_BITS 6
#define KEY_TYPE_IFNAME 41

struct reading {
	struct ruleset *set;
	char chain[CHAIN_STRLEN]; /* of the rule that is being read */
	char excepted[CHAIN_STRLEN]; /* the last chain with a rule that names our devices */
	bool loaded_oif; /* the last expression has loaded the index of the outgoing device */
};

/* The sets that hold names of devices. */
struct name_sets {
	size_t count; /* which may be more than there is room for */
	struct {
		uint8_t family;
		char table[NFT_NAME_MAXLEN], name[NFT_NAME_MAXLEN];
	} all[MAX_NAME_SETS];
};

static const char *string_of(const struct nlattr *attr)
{
	return attr ? mnl_attr_get_str(attr) : "";
}

static uint32_t number_of(const struct nlattr *attr)
{
	return ntohl(netlink_u32(attr, 0));
}

/* Returns the name that nft has for the message's family, or NULL unless that is one of IP's. */
static const char *family_name(const struct nlmsghdr *msg)
{
	const struct nfgenmsg *head = mnl_nlmsg_get_payload(msg);

	switch (head->nfgen_family) {
	case NFPROTO_INET:
		return "inet";
	case NFPROTO_IPV4:
		return "ip";
	case NFPROTO_IPV6:
		return "ip6";
	default:
		return NULL;
	}
}

static void read_chain(const struct nlmsghdr *msg, void *arg)
{
	const struct nlattr *attrs[NFTA_CHAIN_TYPE + 1], *hook[NFTA_HOOK_HOOKNUM + 1];
	struct ruleset *set = arg;
	uint32_t number;

	netlink_index_message(msg, sizeof(struct nfgenmsg), attrs, ARRAY_SIZE(attrs));
	if (!attrs[NFTA_CHAIN_HOOK] || !family_name(msg))
		return;
	netlink_index_nest(attrs[NFTA_CHAIN_HOOK], hook, ARRAY_SIZE(hook));
	number = number_of(hook[NFTA_HOOK_HOOKNUM]);
	set->has_nat_chain |= !strcmp(string_of(attrs[NFTA_CHAIN_TYPE]), "nat");
	if (number != NF_INET_LOCAL_IN && number != NF_INET_LOCAL_OUT)
		set->sees_forwarded |= number_of(attrs[NFTA_CHAIN_USE]) ||
				       number_of(attrs[NFTA_CHAIN_POLICY]) == NF_DROP;
}

static bool is_nat(const char *name, const struct nlattr **data)
{
	static const char *const expressions[] = { "nat", "masq", "redir", NULL };
	static const char *const targets[] = { "SNAT",	 "DNAT", "MASQUERADE", "REDIRECT",
					       "NETMAP", "SNPT", "DNPT",       NULL };

	if (!strcmp(name, "target"))
		return word_index(targets, string_of(data[NFTA_TARGET_NAME])) >= 0;
	return word_index(expressions, name) >= 0;
}

static bool needs_conntrack(const char *name, const struct nlattr **data)
{
	static const char *const expressions[] = { "ct", "connlimit", "flow_offload", NULL };
	static const char *const matches[] = { "conntrack", "state", "connmark", NULL };

	if (!strcmp(name, "match"))
		return word_index(matches, string_of(data[NFTA_MATCH_NAME])) >= 0;
	return word_index(expressions, name) >= 0;
}

/* Only the strict check, which asks for the way back by the same device, minds steering. */
static bool is_reverse_path_check(const char *name, const struct nlattr **data)
{
	const uint32_t strict = NFTA_FIB_F_SADDR | NFTA_FIB_F_IIF;

	if (!strcmp(name, "match"))
		return !strcmp(string_of(data[NFTA_MATCH_NAME]), "rpfilter");
	return !strcmp(name, "fib") && (number_of(data[NFTA_FIB_FLAGS]) & strict) == strict &&
	       number_of(data[NFTA_FIB_RESULT]) != NFT_FIB_RESULT_ADDRTYPE;
}

/* A name with a wildcard is compared without its final NUL. */
static bool compares_with_anchor(const struct reading *reading, const struct nlattr **data)
{
	const struct nlattr *operand[NFTA_DATA_VALUE + 1], *value;
	char name[IF_NAMESIZE];

	netlink_index_nest(data[NFTA_CMP_DATA], operand, ARRAY_SIZE(operand));
	value = operand[NFTA_DATA_VALUE];
	if (reading->loaded_oif)
		return if_indextoname(netlink_u32(value, 0), name) && !strcmp(name, ANCHOR);
	return value && mnl_attr_get_payload_len(value) >= sizeof(ANCHOR) &&
	       !memcmp(mnl_attr_get_payload(value), ANCHOR, sizeof(ANCHOR));
}

static void read_expression(struct reading *reading, const struct nlattr *expression)
{
	const struct nlattr *attrs[NFTA_EXPR_DATA + 1], *data[MAX_EXPRESSION_ATTRS];
	struct ruleset *set = reading->set;
	const char *name;

	netlink_index_nest(expression, attrs, ARRAY_SIZE(attrs));
	netlink_index_nest(attrs[NFTA_EXPR_DATA], data, ARRAY_SIZE(data));
	name = string_of(attrs[NFTA_EXPR_NAME]);
	set->translates |= is_nat(name, data);
	set->tracks |= needs_conntrack(name, data);
	set->offloads |= !strcmp(name, "flow_offload");
	set->names_anchor_alone |= !strcmp(name, "cmp") && compares_with_anchor(reading, data);
	reading->loaded_oif =
		!strcmp(name, "meta") && number_of(data[NFTA_META_KEY]) == NFT_META_OIF;
	if (is_reverse_path_check(name, data) && strcmp(reading->chain, reading->excepted) != 0)
		memcpy(set->reverse_path_chain, reading->chain, CHAIN_STRLEN);
}

static bool holds(const struct nlattr *attr, const char *octets, size_t len)
{
	return memmem(mnl_attr_get_payload(attr), mnl_attr_get_payload_len(attr), octets, len);
}

static void read_rule(const struct nlmsghdr *msg, void *arg)
{
	const struct nlattr *attrs[NFTA_RULE_EXPRESSIONS + 1], *expression;
	struct reading *reading = arg;

	netlink_index_message(msg, sizeof(struct nfgenmsg), attrs, ARRAY_SIZE(attrs));
	if (!attrs[NFTA_RULE_EXPRESSIONS] || !family_name(msg))
		return;
	snprintf(reading->chain, CHAIN_STRLEN, "%s %s %s", family_name(msg),
		 string_of(attrs[NFTA_RULE_TABLE]), string_of(attrs[NFTA_RULE_CHAIN]));
	if (holds(attrs[NFTA_RULE_EXPRESSIONS], OUR_DEVICES, strlen(OUR_DEVICES))) {
		reading->set->names_anchor = true;
		memcpy(reading->excepted, reading->chain, CHAIN_STRLEN);
	}
	mnl_attr_for_each_nested(expression, attrs[NFTA_RULE_EXPRESSIONS])
		read_expression(reading, expression);
}

static struct nlmsghdr *begin_dump(struct netlink *nl, uint8_t subsystem, uint8_t type)
{
	return netlink_begin(nl, subsystem << 8 | type, NLM_F_DUMP, sizeof(struct nfgenmsg));
}

static bool has_device_names(uint32_t key_type)
{
	for (; key_type; key_type >>= KEY_TYPE_BITS)
		if (key_type % BIT(KEY_TYPE_BITS) == KEY_TYPE_IFNAME)
			return true;
	return false;
}

static void note_set(const struct nlmsghdr *msg, void *arg)
{
	const struct nfgenmsg *head = mnl_nlmsg_get_payload(msg);
	const struct nlattr *attrs[NFTA_SET_KEY_TYPE + 1];
	struct name_sets *sets = arg;
	const size_t at = sets->count;

	netlink_index_message(msg, sizeof(*head), attrs, ARRAY_SIZE(attrs));
	if (!family_name(msg) || !has_device_names(number_of(attrs[NFTA_SET_KEY_TYPE])))
		return;
	if (sets->count++ >= MAX_NAME_SETS)
		return;
	sets->all[at].family = head->nfgen_family;
	snprintf(sets->all[at].table, NFT_NAME_MAXLEN, "%s", string_of(attrs[NFTA_SET_TABLE]));
	snprintf(sets->all[at].name, NFT_NAME_MAXLEN, "%s", string_of(attrs[NFTA_SET_NAME]));
}

static void read_elements(const struct nlmsghdr *msg, void *arg)
{
	const struct nlattr *attrs[NFTA_SET_ELEM_LIST_ELEMENTS + 1], *elements;
	struct ruleset *set = arg;

	netlink_index_message(msg, sizeof(struct nfgenmsg), attrs, ARRAY_SIZE(attrs));
	elements = attrs[NFTA_SET_ELEM_LIST_ELEMENTS];
	if (elements && holds(elements, ANCHOR, sizeof(ANCHOR)))
		set->names_anchor = set->names_anchor_alone = true;
}

static void read_sets(struct netlink *nl, struct ruleset *set)
{
	struct name_sets sets = { 0 };
	struct err ignored;

	begin_dump(nl, NFNL_SUBSYS_NFTABLES, NFT_MSG_GETSET);
	netlink_talk(nl, note_set, &sets, &ignored);
	set->names_anchor_alone |= sets.count > MAX_NAME_SETS;
	for (size_t i = 0; i < MIN(sets.count, MAX_NAME_SETS); i++) {
		struct nlmsghdr *msg = begin_dump(nl, NFNL_SUBSYS_NFTABLES, NFT_MSG_GETSETELEM);

		((struct nfgenmsg *)mnl_nlmsg_get_payload(msg))->nfgen_family = sets.all[i].family;
		mnl_attr_put_strz(msg, NFTA_SET_ELEM_LIST_TABLE, sets.all[i].table);
		mnl_attr_put_strz(msg, NFTA_SET_ELEM_LIST_SET, sets.all[i].name);
		netlink_talk(nl, read_elements, set, &ignored);
	}
}

void ruleset_read(struct netlink *nl, struct ruleset *set)
{
	struct reading reading = { set };
	struct err ignored;

	*set = (struct ruleset){ 0 };
	begin_dump(nl, NFNL_SUBSYS_NFTABLES, NFT_MSG_GETCHAIN);
	netlink_talk(nl, read_chain, set, &ignored);
	begin_dump(nl, NFNL_SUBSYS_NFTABLES, NFT_MSG_GETRULE);
	netlink_talk(nl, read_rule, &reading, &ignored);
	read_sets(nl, set);
}

void ruleset_add_legacy(struct ruleset *set)
{
	static const char *const lists[] = { "/proc/net/ip_tables_names", IP6_TABLES };
	char table[64];

	for (size_t i = 0; i < ARRAY_SIZE(lists); i++) {
		FILE *file = fopen(lists[i], "re");

		while (file && fgets(table, sizeof(table), file)) {
			set->sees_forwarded = true;
			set->names_anchor_alone |= !strcmp(lists[i], IP6_TABLES);
			set->translates |= !strcmp(table, "nat\n");
		}
		if (file)
			fclose(file);
	}
}

static void note_connection(const struct nlmsghdr *msg, void *found)
{
	*(bool *)found = true;
}

bool conntrack_has_nat(struct netlink *nl)
{
	static const uint32_t kinds[] = { IPS_SRC_NAT, IPS_DST_NAT };
	bool found = false;
	struct err ignored;

	for (size_t i = 0; i < ARRAY_SIZE(kinds) && !found; i++) {
		struct nlmsghdr *msg = begin_dump(nl, NFNL_SUBSYS_CTNETLINK, IPCTNL_MSG_CT_GET);

		mnl_attr_put_u32(msg, CTA_STATUS, htonl(kinds[i]));
		netlink_talk(nl, note_connection, &found, &ignored);
	}
	return found;
}
