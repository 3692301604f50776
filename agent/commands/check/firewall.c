// SPDX-License-Identifier: GPL-2.0
#include "commands/check/firewall.h"

#include "commands/rows.h"
#include "kernel/netfilter.h"

#define SUBJECT "firewall"
#define SEE_THE_MANUAL "see netfilter.md in the manual"

/* Whether the agent lists any @object whose @key begins with @start. */
static bool has_row(struct checker *c, const char *object, const char *key, const char *start)
{
	struct err ignored;
	struct json_object *rows = client_query(c->client, object, false, &ignored), *row;
	bool found = false;

	for_each_row(rows, row)
		found |= !strncmp(row_str(row, key) ?: "", start, strlen(start));
	json_object_put(rows);
	return found;
}

static void check_reverse_path(struct checker *c, const char *chain)
{
	char fix[2 * CHAIN_STRLEN];

	snprintf(fix, sizeof(fix),
		 "nft insert rule %s iifname CORE-DEVICE fib saddr oifname srpcc0 accept", chain);
	check_report(c, LEVEL_NOTE, SUBJECT, fix,
		     "the reverse-path rule in \"%s\" drops what comes back from a steered prefix",
		     chain);
	snprintf(fix, sizeof(fix), "nft insert rule %s iifname srpcc1 accept", chain);
	check_report(c, LEVEL_NOTE, SUBJECT, fix,
		     "that reverse-path rule also drops outer packets that go through the stack");
}

static void check_steering(struct checker *c, const struct ruleset *set)
{
	if (!set->names_anchor)
		check_report(
			c, LEVEL_NOTE, SUBJECT, "have its rules match \"srpcc0*\"; " SEE_THE_MANUAL,
			"it sees steered packets leave by srpcc0, and does not see them leave the core link");
	if (set->reverse_path_chain[0])
		check_reverse_path(c, set->reverse_path_chain);
	if (set->offloads)
		check_report(
			c, LEVEL_NOTE, SUBJECT, SEE_THE_MANUAL,
			"its flowtable must not take flows that are steered onto SR-MPLS, by seg6, or by selectors that need the mark");
}

void check_firewall(struct checker *c)
{
	struct ruleset set = { 0 };
	struct netlink nl = { 0 };
	struct err ignored;

	if (netlink_open(&nl, NETLINK_NETFILTER, &ignored))
		ruleset_read(&nl, &set);
	netlink_close(&nl);
	ruleset_add_legacy(&set);
	if (!set.sees_forwarded)
		return;
	if (has_row(c, "steer", "prefix", "") || has_row(c, "protect", "prefix", ""))
		check_steering(c, &set);
	if (has_row(c, "sid", "action", "End.X") || has_row(c, "sid", "action", "End.DX"))
		check_report(c, LEVEL_NOTE, SUBJECT, "use End.DT where it must see the packets",
			     "in eBPF, End.X and End.DX forward past its rules and its NAT");
}
