/* SPDX-License-Identifier: GPL-2.0 */
/* What the router's firewall does, as far as that matters to packets that pass it by. */
#ifndef KERNEL_NETFILTER_H
#define KERNEL_NETFILTER_H

#include "kernel/netlink.h"

#define CHAIN_STRLEN 128

/* A summary of nftables, which iptables-nft uses too. */
struct ruleset {
	bool sees_forwarded; /* a chain on the forwarding path has rules, or drops by default */
	bool has_nat_chain;
	bool translates; /* a rule does NAT */
	bool tracks; /* a rule keeps connection tracking on */
	bool offloads; /* a rule adds flows to a flowtable */
	bool names_anchor; /* a rule names one of our devices, so its author knows of us */
	bool names_anchor_alone; /* a rule or a set has srpcc0 with no wildcard, or might have */
	/* "FAMILY TABLE CHAIN" of a reverse-path check with no exception for us, or "". */
	char reverse_path_chain[CHAIN_STRLEN];
};

/* @nl is open on NETLINK_NETFILTER. A kernel without nftables has an empty rule set. */
void ruleset_read(struct netlink *nl, struct ruleset *set);
/* Adds the tables of iptables-legacy. Its rules cannot be read, so a table counts as full. */
void ruleset_add_legacy(struct ruleset *set);
/* Whether any tracked connection is being translated. */
bool conntrack_has_nat(struct netlink *nl);

#endif
