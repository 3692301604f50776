/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The kernel's seg6 encapsulates a forwarded packet before it checks the MTU,
 * so it sends "packet too big" to itself. On the loopback device, that error is
 * turned into one for the inner packet's sender (RFC 2473 section 8).
 */
#ifndef BPF_TC_RELAY_H
#define BPF_TC_RELAY_H

#include "bpf/tc/icmp.h"

/* The error does not say which VRF the packet came from, so it must be one of the main table's. */
static __always_inline bool is_steered_in_main(struct packet *p, const struct chain *inner)
{
	struct bpf_fib_lookup fib = { .ifindex = packet_iif(p), .tot_len = 1 };
	bool ok;

	if (inner->proto == IPPROTO_IPIP) {
		fib.family = AF_INET;
		ok = packet_load(p, inner->off + __builtin_offsetof(struct iphdr, daddr),
				 &fib.ipv4_dst, sizeof(fib.ipv4_dst));
	} else if (inner->proto == IPPROTO_IPV6) {
		fib.family = AF_INET6;
		ok = packet_load(p, inner->off + __builtin_offsetof(struct ipv6hdr, daddr),
				 fib.ipv6_dst, sizeof(fib.ipv6_dst));
	} else {
		return false;
	}
	if (!ok)
		return false;
	return packet_route(p, &fib) == BPF_FIB_LKUP_RET_UNSUPP_LWT;
}

/* Refuses the packet that such an error quotes. @source is set for the new error. */
static __noinline enum verdict relay(struct packet *p, struct srpcc_addr *source)
{
	struct {
		struct ipv6hdr ip6;
		struct icmp_error icmp;
		struct ipv6hdr outer;
	} h;
	struct chain inner = { ETH_HLEN + sizeof(h) };
	__u32 added;

	if (!packet_load(p, ETH_HLEN, &h, sizeof(h)) || h.ip6.nexthdr != IPPROTO_ICMPV6 ||
	    h.icmp.type != ICMP6_TOO_BIG)
		return VERDICT_PASS;
	inner.proto = h.outer.nexthdr;
	if (!skip_extensions(p, &inner, false) || !is_steered_in_main(p, &inner))
		return VERDICT_PASS;

	added = inner.off - ETH_HLEN - __builtin_offsetof(typeof(h), outer);
	__builtin_memcpy(source, &h.ip6.daddr, sizeof(*source));
	if (!packet_pop_tunnel(p, inner.off - ETH_HLEN, inner.proto == IPPROTO_IPIP))
		return drop(SRPCC_EV_NO_BUFFER);
	return refuse(p, SRPCC_EV_TOO_BIG, PROBLEM_TOO_BIG, bpf_ntohl(h.icmp.info) - added);
}

#endif
