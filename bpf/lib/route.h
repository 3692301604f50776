/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A cache of FIB lookups, which each CPU keeps until the next tick of the kernel's clock.
 * So a change takes 10 ms at most to be followed, with or without an agent.
 */
#ifndef BPF_LIB_ROUTE_H
#define BPF_LIB_ROUTE_H

#include "bpf/lib/ipsec.h"
#include "bpf/lib/parse.h"

#define QUESTION_WORDS (sizeof(((struct srpcc_answer *)0)->question) / sizeof(__u64))

/* A FIB lookup, which the cache hashes and copies as words. */
union lookup {
	struct bpf_fib_lookup fib;
	struct {
		__u64 word[sizeof(struct bpf_fib_lookup) / sizeof(__u64)];
	} raw;
};

/* True if the cache had the answer, which is then in @l. Otherwise @*entry is the one to fill. */
static __always_inline bool route_cache_lookup(union lookup *l, struct srpcc_answer **entry)
{
	const __u64 tick = bpf_jiffies64();
	const __u16 len = l->fib.tot_len;
	struct srpcc_answer *known;
	__u64 hash = 0, differs;
	__u32 key;

	l->fib.tot_len = 0;
#pragma unroll
	for (unsigned int i = 0; i < QUESTION_WORDS; i++)
		hash = (hash ^ l->raw.word[i] ^ hash >> 32) * 0x9e3779b97f4a7c15ULL;
	key = (hash ^ hash >> 32) * 0x9e3779b97f4a7c15ULL >> (64 - SRPCC_ANSWER_BITS);
#ifdef SRPCC_XDP
	/* tc probes the neighbour on a miss, so XDP must not fill tc's entry. */
	key ^= 1;
#endif
	known = *entry = bpf_map_lookup_elem(&answers, &key);
	differs = !known || known->tick != tick ||
		  len > ((union lookup *)known->answer)->fib.mtu_result;
#pragma unroll
	for (unsigned int i = 0; known && i < QUESTION_WORDS; i++) {
		differs |= known->question[i] ^ l->raw.word[i];
		known->question[i] = l->raw.word[i];
	}
	if (known && !differs) {
		l->raw = ((union lookup *)known->answer)->raw;
		return true;
	}
	if (known)
		known->tick = tick - 1;
	l->fib.tot_len = len;
	return false;
}

/* Like packet_route(), but through the cache. @*cached tells whether that had the answer. */
static __always_inline long route(struct packet *p, union lookup *l, bool *cached)
{
	struct srpcc_answer *entry = NULL;
	long ret;

	*cached = route_cache_lookup(l, &entry);
	if (*cached)
		return BPF_FIB_LKUP_RET_SUCCESS;
	ret = packet_route(p, &l->fib);
	if (ret == BPF_FIB_LKUP_RET_SUCCESS && entry) {
		((union lookup *)entry->answer)->raw = l->raw;
		entry->tick++;
	}
	return ret;
}

/* Puts the packet's addresses and flow label into @fib. False if it has none. */
static __always_inline bool ask_about_packet(const struct packet *p, struct bpf_fib_lookup *fib)
{
	struct ipv6hdr ip6;
	struct iphdr ip;

	if (packet_is(p, ETH_P_IP) && packet_load(p, ETH_HLEN, &ip, sizeof(ip))) {
		fib->family = AF_INET;
		fib->ipv4_src = ip.saddr;
		fib->ipv4_dst = ip.daddr;
	} else if (packet_load(p, ETH_HLEN, &ip6, sizeof(ip6))) {
		fib->family = AF_INET6;
		fib->flowinfo = *(__be32 *)&ip6 & bpf_htonl(IPV6_FLOW_LABEL_MASK);
		__builtin_memcpy(fib->ipv6_src, &ip6.saddr, sizeof(fib->ipv6_src));
		__builtin_memcpy(fib->ipv6_dst, &ip6.daddr, sizeof(fib->ipv6_dst));
	}
	return fib->family;
}

/*
 * Routes a packet that eBPF has finished the way that traffic leaves: past netfilter, by its
 * outer destination. False if it must go through the stack. @fib is all zero at first.
 */
static __always_inline bool route_own(struct packet *p, struct bpf_fib_lookup *fib)
{
	long ret;

	fib->ifindex = config.anchor_ifindex;
	fib->tot_len = 1;
	if (!ask_about_packet(p, fib) || ipsec_covers_lookup(fib))
		return false;
	ret = packet_route(p, fib);
	return (ret == BPF_FIB_LKUP_RET_SUCCESS || ret == BPF_FIB_LKUP_RET_NO_NEIGH) &&
	       fib->ifindex != config.anchor_ifindex;
}

/* Whether the FIB's answer is the anchor, or its branch in a VRF. */
static __always_inline bool leads_to_anchor(const struct bpf_fib_lookup *fib)
{
	return fib->ifindex == config.anchor_ifindex ||
	       (fib->smac[2] == SRPCC_MAC_BRANCH && fib->smac[0] == SRPCC_MAC_0 &&
		fib->smac[1] == SRPCC_MAC_1 && !fib->smac[3] && fib->dmac[0] == SRPCC_MAC_0 &&
		fib->dmac[1] == SRPCC_MAC_1);
}

/* Gives the frame the addresses that the FIB has named. */
static __always_inline bool address_by(struct packet *p, const struct bpf_fib_lookup *fib)
{
	if (!packet_store(p, 0, fib->dmac, ETH_ALEN))
		return false;
	return packet_store(p, ETH_ALEN, fib->smac, ETH_ALEN);
}

#endif
