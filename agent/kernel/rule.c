// SPDX-License-Identifier: GPL-2.0
#include "kernel/rule.h"

#include <errno.h>
#include <linux/fib_rules.h>

#include "kernel/route.h"

#define RULE_ATTR_DSCP 25 /* FRA_DSCP, which older headers lack */
#define RULE_MAX_PORT 65534

static void put_ports(struct nlmsghdr *msg, uint16_t type, struct port_range ports)
{
	const struct fib_rule_port_range range = { ports.first, MIN(ports.last, RULE_MAX_PORT) };

	if (ports.first)
		mnl_attr_put(msg, type, sizeof(range), &range);
}

static bool write_rule(struct netlink *nl, uint16_t type, uint16_t flags, const struct rule *rule,
		       struct err *err)
{
	struct nlmsghdr *msg = netlink_begin(nl, type, flags, sizeof(struct fib_rule_hdr));
	struct fib_rule_hdr *head = mnl_nlmsg_get_payload(msg);

	head->family = rule->family;
	head->action = rule->table ? FR_ACT_TO_TBL : FR_ACT_UNREACHABLE;
	head->src_len = rule->source.len;
	head->tos = rule->tos;
	head->flags = rule->invert ? FIB_RULE_INVERT : 0;
	mnl_attr_put_u32(msg, FRA_PRIORITY, rule->priority);
	mnl_attr_put_u8(msg, FRA_PROTOCOL, RTPROT_SRPCC);
	if (rule->table)
		mnl_attr_put_u32(msg, FRA_TABLE, rule->table);
	if (rule->mark || rule->mark_mask)
		mnl_attr_put_u32(msg, FRA_FWMARK, rule->mark);
	if (rule->mark_mask)
		mnl_attr_put_u32(msg, FRA_FWMASK, rule->mark_mask);
	if (rule->iif[0])
		mnl_attr_put_strz(msg, FRA_IIFNAME, rule->iif);
	if (rule->source.len)
		mnl_attr_put(msg, FRA_SRC, addr_size(&rule->source.addr), rule->source.addr.bytes);
	if (rule->protocol)
		mnl_attr_put_u8(msg, FRA_IP_PROTO, rule->protocol);
	put_ports(msg, FRA_SPORT_RANGE, rule->sport);
	put_ports(msg, FRA_DPORT_RANGE, rule->dport);
	if (rule->has_dscp)
		mnl_attr_put_u8(msg, RULE_ATTR_DSCP, rule->dscp);
	if (rule->suppress)
		mnl_attr_put_u32(msg, FRA_SUPPRESS_PREFIXLEN, rule->suppress_len);
	return netlink_talk(nl, NULL, NULL, err);
}

/* Only a kernel that knows the attribute objects to a value of seven bits. */
bool rules_have_dscp(struct netlink *nl)
{
	const struct rule none = { AF_INET, UINT32_MAX, .has_dscp = true, .dscp = 64 };
	struct err err;

	if (write_rule(nl, RTM_DELRULE, 0, &none, &err))
		return false;
	return err.errnum == ERANGE;
}

bool rule_add(struct netlink *nl, const struct rule *rule, struct err *err)
{
	err->errnum = 0;
	if (!write_rule(nl, RTM_NEWRULE, NLM_F_CREATE | NLM_F_EXCL, rule, err) &&
	    err->errnum != EEXIST)
		return fail_in(err, "the kernel refused a rule");
	return true;
}

bool rule_is_ours(const struct nlmsghdr *msg)
{
	const struct nlattr *attrs[FRA_PROTOCOL + 1];

	netlink_index_message(msg, sizeof(struct fib_rule_hdr), attrs, ARRAY_SIZE(attrs));
	return attrs[FRA_PROTOCOL] && mnl_attr_get_u8(attrs[FRA_PROTOCOL]) == RTPROT_SRPCC;
}

struct rule_search {
	uint32_t table;
	uint32_t broad; /* the priority of the last such rule so far */
	uint32_t found;
};

static void note_rule(const struct nlmsghdr *msg, void *arg)
{
	const struct fib_rule_hdr *head = mnl_nlmsg_get_payload(msg);
	const struct nlattr *attrs[FRA_MAX + 1];
	struct rule_search *search = arg;

	netlink_index_message(msg, sizeof(*head), attrs, ARRAY_SIZE(attrs));
	if (rule_is_ours(msg)) {
		if (netlink_u32(attrs[FRA_TABLE], 0) == search->table)
			search->found = search->broad;
	} else if (head->flags & FIB_RULE_INVERT ||
		   !(head->src_len || head->dst_len || head->tos || attrs[FRA_IIFNAME] ||
		     attrs[FRA_OIFNAME] || attrs[FRA_IP_PROTO] || attrs[FRA_L3MDEV] ||
		     netlink_u32(attrs[FRA_FWMARK], 0))) {
		search->broad = netlink_u32(attrs[FRA_PRIORITY], 0);
	}
}

uint32_t rule_ahead_of(struct netlink *nl, uint32_t family, uint32_t table)
{
	struct fib_rule_hdr *head =
		mnl_nlmsg_get_payload(netlink_begin(nl, RTM_GETRULE, NLM_F_DUMP, sizeof(*head)));
	struct rule_search search = { table };
	struct err ignored;

	head->family = family;
	netlink_talk(nl, note_rule, &search, &ignored);
	return search.found;
}

void rule_delete(struct netlink *nl, const struct rule *rule)
{
	struct err ignored;

	write_rule(nl, RTM_DELRULE, 0, rule, &ignored);
}

bool rule_append(struct netlink *nl, const struct rule *rule)
{
	struct err ignored;

	return write_rule(nl, RTM_NEWRULE, NLM_F_CREATE, rule, &ignored);
}

/* Of two rules that are alike, the kernel deletes the first. */
void rule_move_last(struct netlink *nl, const struct rule *rule)
{
	if (rule_append(nl, rule))
		rule_delete(nl, rule);
}
