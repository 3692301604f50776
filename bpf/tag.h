/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Puts into the mark what the kernel's rules cannot see: the interface of a
 * packet in a VRF and, before Linux 6.12, the whole of IPv4's DSCP.
 */
#ifndef BPF_TAG_H
#define BPF_TAG_H

#include "bpf/packet.h"

static __always_inline void tag(struct packet *p, __u32 ifindex)
{
	__u8 tos = 0;

	if (packet_mark(p) || (!packet_is(p, ETH_P_IP) && !packet_is(p, ETH_P_IPV6)))
		return;
	if (packet_is(p, ETH_P_IP))
		packet_load(p, ETH_HLEN + __builtin_offsetof(struct iphdr, tos), &tos, 1);
	packet_set_mark(p, SRPCC_TAG(ifindex, tos >> 2));
}

#endif
