/* SPDX-License-Identifier: GPL-2.0 */
/* The router's firewall. While that translates addresses, XDP leaves every packet to the stack. */
#ifndef DATAPLANE_RESOURCE_FIREWALL_H
#define DATAPLANE_RESOURCE_FIREWALL_H

#include "dataplane/resource/follower.h"
#include "dataplane/resource/work.h"
#include "kernel/netfilter.h"
#include "kernel/programs.h"

struct firewall {
	struct programs *progs;
	struct work_queue *work;
	struct follower follower;
	struct ruleset nftables;
	struct ruleset rules; /* the same, with the tables of iptables-legacy */
	bool lingers; /* the rules for NAT have gone, but connections are still translated */
	unsigned int bypassing_sids; /* that send packets on without the stack */
};

bool firewall_start(struct firewall *firewall, struct event_base *base, struct err *err);
/* Looks at what the kernel does not announce. */
void firewall_poll(struct firewall *firewall);
bool firewall_translates(const struct firewall *firewall);

#endif
