/* SPDX-License-Identifier: GPL-2.0 */
/* Only the stack can apply IPsec, so eBPF must not itself send a packet that a policy covers. */
#ifndef BPF_LIB_IPSEC_H
#define BPF_LIB_IPSEC_H

#include "bpf/lib/packet.h"

static __always_inline __u64 ipsec_policies_of(struct srpcc_ipsec_key *key, bool is_destination)
{
	const __u64 *bits;

	if (config.detours & SRPCC_DETOUR_ALL_IPSEC)
		return 1;
	key->len = SRPCC_IPSEC_KEY_LEN(128);
	key->is_destination = is_destination;
	bits = bpf_map_lookup_elem(&ipsec, key);
	return bits ? *bits : 0;
}

/* Of IPv4 addresses, only the first word counts. */
static __noinline bool ipsec_lookup(const void *src, const void *dst, bool is_ipv4)
{
	struct srpcc_ipsec_key key = { .is_ipv4 = is_ipv4,
				       .addr = *(const struct srpcc_addr *)src };
	const __u64 bits = ipsec_policies_of(&key, false);

	key.addr = *(const struct srpcc_addr *)dst;
	return bits & ipsec_policies_of(&key, true);
}

static __always_inline bool has_ipsec(void)
{
	return config.detours & SRPCC_DETOUR_IPSEC;
}

/* Whether a policy covers IPv6 packets between these two addresses. */
static __always_inline bool ipsec_covers(const void *src, const void *dst)
{
	return has_ipsec() && ipsec_lookup(src, dst, false);
}

/* The same for the addresses of a FIB lookup that has not been made yet, of either family. */
static __always_inline bool ipsec_covers_lookup(const struct bpf_fib_lookup *fib)
{
	return has_ipsec() && ipsec_lookup(fib->ipv6_src, fib->ipv6_dst, fib->family == AF_INET);
}

#ifndef SRPCC_XDP
/* Whether an IPsec policy covers the packet as it now is. */
__noinline int is_for_ipsec(struct __sk_buff *skb)
{
	const struct packet p = { .ctx = skb };
	const bool ipv4 = packet_is(&p, ETH_P_IP);
	__be32 addrs[8] = {};

	if (ipv4)
		packet_load(&p, ETH_HLEN + __builtin_offsetof(struct iphdr, saddr), addrs,
			    2 * sizeof(*addrs));
	else
		packet_load(&p, ETH_HLEN + __builtin_offsetof(struct ipv6hdr, saddr), addrs,
			    sizeof(addrs));
	return ipsec_lookup(addrs, &addrs[ipv4 ? 1 : 4], ipv4);
}
#endif

#endif
