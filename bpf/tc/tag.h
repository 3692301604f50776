/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Puts into the mark what the kernel's rules cannot see: the interface of a
 * packet in a VRF and, before Linux 6.12, DSCP 0 and most of IPv4's others.
 */
#ifndef BPF_TC_TAG_H
#define BPF_TC_TAG_H

#include "bpf/lib/parse.h"

static __always_inline void tag(struct packet *p, __u32 ifindex)
{
	__u8 head[2] = {}, tos;

	/* A bond's or a bridge's tag replaces that of its port. */
	if ((packet_mark(p) && packet_mark(p) >> 24 != SRPCC_TAG(0, 0) >> 24) ||
	    (!packet_is(p, ETH_P_IP) && !packet_is(p, ETH_P_IPV6)))
		return;
	packet_load_ip(p, 0, head, sizeof(head));
	tos = tclass_of(head, packet_is(p, ETH_P_IP));
	packet_set_mark(p, SRPCC_TAG(ifindex, tos >> 2));
}

#endif
