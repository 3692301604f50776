/* SPDX-License-Identifier: GPL-2.0 */
/* The edge of the SR domain: nobody outside may use its SIDs (RFC 8754 section 5.1). */
#ifndef BPF_SR_BOUNDARY_H
#define BPF_SR_BOUNDARY_H

#include "bpf/sr/flavor.h"

static __always_inline bool is_in_domain(const struct srpcc_addr *addr)
{
	return covers(&config.domain[0], addr) || covers(&config.domain[1], addr);
}

/* Moves @c, which counts from the IP header, to the upper layer. False for a later fragment. */
static __always_inline bool find_upper_layer(const struct packet *p, struct chain *c)
{
	struct {
		__u8 nexthdr;
		__u8 len;
		__be16 offset;
	} ext;
	struct iphdr ip;

	if (!packet_load_ip(p, 0, &ip, sizeof(ip)))
		return false;
	if (packet_is(p, ETH_P_IP)) {
		*c = (struct chain){ ip.ihl * 4, ip.protocol };
		return !(ip.frag_off & bpf_htons(IP_OFFSET));
	}
	*c = (struct chain){ sizeof(struct ipv6hdr), ((struct ipv6hdr *)&ip)->nexthdr };
	for (int i = 0; i < MAX_HEADER_CHAIN; i++) {
		const bool fragment = c->proto == IPPROTO_FRAGMENT;

		if (!fragment && !is_extension(c->proto))
			break;
		if (!packet_load_ip(p, c->off, &ext, sizeof(ext)) ||
		    (fragment && ext.offset & bpf_htons(FRAGMENT_OFFSET)))
			return false;
		*c = (struct chain){ c->off + (fragment ? 8 : (ext.len + 1) * 8), ext.nexthdr };
	}
	return true;
}

/* A first fragment that hides its port counts too, since a firewall further on may reassemble it. */
__noinline int FOR_HOOK(is_mpls_in_udp)(context_t *ctx)
{
	const struct packet p = { .ctx = ctx };
	struct chain c;
	__be16 ports[2];

	if (packet_proto(&p) == IPPROTO_NONE || !find_upper_layer(&p, &c) || c.proto != IPPROTO_UDP)
		return false;
	return !packet_load_ip(&p, c.off, ports, sizeof(ports)) ||
	       ports[1] == bpf_htons(SRPCC_MPLS_PORT);
}

/* Any address of any node may end a tunnel, so the destination does not matter (RFC 8663 section 5). */
static __always_inline bool brings_labels(const struct packet *p)
{
	return egress.features & SRPCC_HAS_TUNNELS && FOR_HOOK(is_mpls_in_udp)(p->ctx);
}

static __always_inline bool crosses_boundary(const struct packet *p)
{
	struct srpcc_addr dst;

	/* The kernel would strip a tag behind a priority tag without asking us again. */
	if (packet_is(p, ETH_P_8021Q) || packet_is(p, ETH_P_8021AD) ||
	    packet_is(p, ETH_P_MPLS_UC) || packet_is(p, ETH_P_MPLS_MC) || brings_labels(p))
		return true;
	if (!packet_is(p, ETH_P_IPV6) ||
	    !packet_load_ip(p, __builtin_offsetof(struct ipv6hdr, daddr), &dst, sizeof(dst)))
		return false;
	return is_in_domain(&dst) || is_own_sid(&dst);
}

#endif
