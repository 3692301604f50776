/* SPDX-License-Identifier: GPL-2.0 */
/* A SID may also be an address of this node, and must then leave the node its own traffic. */
#ifndef BPF_TC_ADDRESS_H
#define BPF_TC_ADDRESS_H

#include "bpf/sr/boundary.h"
#include "bpf/lib/parse.h"

/* A SID has a route to the anchor, so the FIB forwards it unless it is an address as well. */
__noinline int is_for_own_address(struct __sk_buff *skb)
{
	struct bpf_fib_lookup fib = { .family = AF_INET6,
				      .ifindex = config.anchor_ifindex,
				      .tot_len = 1 };
	struct packet p = { .ctx = skb };

	if (!packet_load_ip(&p, __builtin_offsetof(struct ipv6hdr, daddr), fib.ipv6_dst,
			    sizeof(fib.ipv6_dst)))
		return false;
	return packet_route(&p, &fib) == BPF_FIB_LKUP_RET_NOT_FWDED;
}

/* Whether a packet from outside the domain only wants such an address, and cannot use its SID. */
static __always_inline bool only_wants_address(const struct packet *p)
{
	struct ipv6hdr ip6;

	if (!packet_is(p, ETH_P_IPV6) || !packet_load_ip(p, 0, &ip6, sizeof(ip6)))
		return false;
	if (!has_ports(ip6.nexthdr) && ip6.nexthdr != IPPROTO_ICMPV6)
		return false;
	return !is_in_domain((const struct srpcc_addr *)&ip6.daddr) && is_for_own_address(p->ctx);
}

#endif
