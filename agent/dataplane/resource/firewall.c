// SPDX-License-Identifier: GPL-2.0
#include "dataplane/resource/firewall.h"

#include <linux/netfilter/nfnetlink.h>

bool firewall_translates(const struct firewall *firewall)
{
	return firewall->rules.translates || firewall->lingers;
}

static void publish(struct firewall *firewall)
{
	const bool alone = firewall->rules.names_anchor_alone;

	firewall->rules = firewall->nftables;
	ruleset_add_legacy(&firewall->rules);
	if (firewall->rules.names_anchor_alone != alone)
		work_schedule(firewall->work, WORK_STEERS);
	programs_set_detour(firewall->progs, SRPCC_DETOUR_NAT, firewall_translates(firewall));
}

static void read_rules(struct follower *follower)
{
	struct firewall *firewall = container_of(follower, struct firewall, follower);
	const struct ruleset *set = &firewall->nftables;

	ruleset_read(&follower->nl, &firewall->nftables);
	/* A connection keeps its translation while it is tracked, and there is any chain of that type. */
	firewall->lingers = firewall->progs->config->detours & SRPCC_DETOUR_NAT &&
			    !set->translates && set->has_nat_chain && set->tracks &&
			    conntrack_has_nat(&follower->nl);
	publish(firewall);
}

bool firewall_start(struct firewall *firewall, struct event_base *base, struct err *err)
{
	firewall->follower.read = read_rules;
	if (!follower_start(&firewall->follower, base, NETLINK_NETFILTER, NFNLGRP_NFTABLES, err))
		return fail_in(err, "cannot follow the firewall");
	publish(firewall);
	return true;
}

void firewall_poll(struct firewall *firewall)
{
	if (firewall->lingers)
		follower_read_soon(&firewall->follower);
	publish(firewall);
}
