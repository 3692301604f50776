/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The kernel of this network namespace, as the agent talks to it.
 *
 * The files in this folder build netlink requests, read the answers, and load the
 * eBPF programs. They know routes, rules, filters and maps, and nothing of
 * policies. Every call waits for the kernel's answer, on the caller's thread.
 *
 * struct kernel holds the three things that nearly every caller needs: the
 * rtnetlink socket (netlink.h), a cache of the network devices (link.h), and the
 * eBPF programs with their maps (programs.h). The data plane owns the only one.
 *
 * To write an object, start a request with a function such as route_begin(), add
 * its attributes, and send it with netlink_talk(). Everything that we create
 * carries RTPROT_SRPCC, so that inventory.h can find it again.
 */
#ifndef KERNEL_KERNEL_H
#define KERNEL_KERNEL_H

#include "kernel/link.h"
#include "kernel/netlink.h"
#include "kernel/programs.h"

struct inventory;

struct kernel {
	struct netlink nl;
	struct links links;
	struct programs progs;
	/* Set during an audit. Callers then write every object, whether it has changed or not. */
	struct inventory *inventory;
	/* The agent is exiting. Callers free their memory, and leave the kernel forwarding. */
	bool exiting;
};

#endif
