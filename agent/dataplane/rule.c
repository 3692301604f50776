// SPDX-License-Identifier: GPL-2.0
#include "dataplane/rule.h"

#include <errno.h>
#include <linux/fib_rules.h>

#include "dataplane/route.h"

static bool write_rule(struct netlink *nl, uint16_t type, uint16_t flags, const struct rule *rule,
		       struct err *err)
{
	struct nlmsghdr *msg = netlink_begin(nl, type, flags, sizeof(struct fib_rule_hdr));
	struct fib_rule_hdr *head = mnl_nlmsg_get_payload(msg);

	head->family = rule->family;
	head->action = rule->table ? FR_ACT_TO_TBL : FR_ACT_UNREACHABLE;
	head->flags = rule->invert ? FIB_RULE_INVERT : 0;
	mnl_attr_put_u32(msg, FRA_PRIORITY, rule->priority);
	mnl_attr_put_u8(msg, FRA_PROTOCOL, RTPROT_SRPCC);
	if (rule->table)
		mnl_attr_put_u32(msg, FRA_TABLE, rule->table);
	if (rule->mark)
		mnl_attr_put_u32(msg, FRA_FWMARK, rule->mark);
	if (rule->mark_mask)
		mnl_attr_put_u32(msg, FRA_FWMASK, rule->mark_mask);
	if (rule->iif[0])
		mnl_attr_put_strz(msg, FRA_IIFNAME, rule->iif);
	return netlink_talk(nl, NULL, NULL, err);
}

bool rule_add(struct netlink *nl, const struct rule *rule, struct err *err)
{
	return write_rule(nl, RTM_NEWRULE, NLM_F_CREATE | NLM_F_EXCL, rule, err) ||
	       err->errnum == EEXIST || fail_in(err, "the kernel refused a rule");
}

void rule_delete(struct netlink *nl, const struct rule *rule)
{
	struct err ignored;

	write_rule(nl, RTM_DELRULE, 0, rule, &ignored);
}

/* The kernel adds a twin at the end, and deletes the first that fits. */
void rule_move_last(struct netlink *nl, const struct rule *rule)
{
	struct err ignored;

	if (write_rule(nl, RTM_NEWRULE, NLM_F_CREATE, rule, &ignored))
		rule_delete(nl, rule);
}
