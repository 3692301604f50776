/* SPDX-License-Identifier: GPL-2.0 */
/* The edge of the SR domain: nobody outside may use its SIDs (RFC 8754 section 5.1). */
#ifndef BPF_SR_BOUNDARY_H
#define BPF_SR_BOUNDARY_H

#include "bpf/lib/packet.h"

static __always_inline bool covers(const volatile struct srpcc_prefix *prefix,
				   const struct srpcc_addr *addr)
{
	__be32 differs = 0;

	for (int i = 0; i < 4; i++)
		differs |= (addr->word[i] & prefix->mask.word[i]) ^ prefix->addr.word[i];
	return !differs;
}

static __always_inline bool is_in_domain(const struct srpcc_addr *addr)
{
	return covers(&config.domain[0], addr) || covers(&config.domain[1], addr);
}

static __always_inline bool crosses_boundary(const struct packet *p)
{
	struct srpcc_addr dst;

	/* The kernel would strip a tag behind a priority tag without asking us again. */
	if (packet_is(p, ETH_P_8021Q) || packet_is(p, ETH_P_8021AD) ||
	    packet_is(p, ETH_P_MPLS_UC) || packet_is(p, ETH_P_MPLS_MC))
		return true;
	if (!packet_is(p, ETH_P_IPV6) ||
	    !packet_load_ip(p, __builtin_offsetof(struct ipv6hdr, daddr), &dst, sizeof(dst)))
		return false;
	return is_in_domain(&dst) || find_sid(&dst);
}

#endif
