/* SPDX-License-Identifier: GPL-2.0 */
/* Our routing rules. */
#ifndef KERNEL_RULE_H
#define KERNEL_RULE_H

#include "kernel/link.h"
#include "kernel/netlink.h"
#include "sr/match.h"

/*
 * A selector that is zero matches any packet. Unused octets are zero, so memcmp() compares
 * rules.
 */
struct rule {
	uint32_t family;
	uint32_t priority;
	uint32_t table; /* 0 is "unreachable" */
	uint32_t mark;
	uint32_t mark_mask; /* 0 for all bits */
	char iif[LINK_NAME_SIZE];
	struct prefix source;
	struct port_range sport;
	struct port_range dport;
	uint8_t protocol;
	uint8_t tos;
	bool has_dscp;
	uint8_t dscp;
	bool invert;
	bool suppress; /* pass over a route whose prefix is no longer than @suppress_len */
	uint8_t suppress_len;
};

/*
 * Whether rules can select by DSCP, as they can from Linux 6.12. An older kernel silently
 * ignores that selector.
 */
bool rules_have_dscp(struct netlink *nl);
/* Adds @rule. If it exists already, this succeeds and leaves EEXIST in @err->errnum. */
bool rule_add(struct netlink *nl, const struct rule *rule, struct err *err);
/* Whether @msg, an event or a message of a dump, is about a rule of ours. */
bool rule_is_ours(const struct nlmsghdr *msg);
/* Returns the priority of somebody's rule for nearly all packets that comes before ours for @table, or 0. */
uint32_t rule_ahead_of(struct netlink *nl, uint32_t family, uint32_t table);
void rule_delete(struct netlink *nl, const struct rule *rule);
/* Adds @rule behind the others of its priority, even if it is among them already. */
bool rule_append(struct netlink *nl, const struct rule *rule);
/* Moves @rule behind the others of its priority, with no moment at which it is missing. */
void rule_move_last(struct netlink *nl, const struct rule *rule);

#endif
