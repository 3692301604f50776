/* SPDX-License-Identifier: GPL-2.0 */
/* A policy's segment lists: choosing one, and imposing the header that the agent built. */
#ifndef BPF_SR_LIST_H
#define BPF_SR_LIST_H

#include "bpf/sr/failover.h"
#include "bpf/lib/route.h"

#define IPV6_MAX_PAYLOAD 0xffff

/* RFC 9256 section 2.11: each list takes its weight's share of the flows. */
static __always_inline const struct srpcc_list *choose_list(__u64 range, __u32 hash)
{
	for (__u32 i = 0; i < SRPCC_MAX_PATH_LISTS && i < SRPCC_RUN_COUNT(range); i++) {
		const __u32 key = SRPCC_RUN_FIRST(range) + i;
		const struct srpcc_list *list = bpf_map_lookup_elem(&lists, &key);

		if (!list || hash <= list->bound)
			return list;
	}
	return NULL;
}

static __always_inline __u64 policy_range(__u32 slot, bool mpls)
{
	const volatile struct srpcc_policy *policy = bpf_map_lookup_elem(&policies, &slot);

	if (!policy)
		return 0;
	return mpls ? policy->mpls : policy->srv6;
}

/*
 * Returns NULL, with the drop counted, if the flow is not to be sent. A path that stands by
 * drops only what has come by a device @iif: this node's own packets have no other copy.
 */
static __always_inline const struct srpcc_list *list_for(__u64 range, __u32 hash, __u32 iif)
{
	const struct srpcc_list *list;

	if (stands_by(range) && iif) {
		drop(SRPCC_EV_STANDBY);
		return NULL;
	}
	list = choose_list(range, hash);
	if (!list)
		drop(SRPCC_EV_NO_PATH);
	return list;
}

static __always_inline void count_sent(__u32 slot, __u32 list_counter, const struct flow *flow)
{
	count(&counters, &slot, &flow->amount);
	count(&counters, &list_counter, &flow->amount);
}

static __always_inline bool write_outer(struct packet *p, const struct srpcc_list *list,
					const struct flow *flow, __u8 proto)
{
	const struct ipv6hdr *outer = (const void *)list->header;
	const bool has_srh = list->len > sizeof(*outer);
	struct {
		__be32 flowinfo;
		__be16 payload_len;
		__u8 nexthdr;
		__u8 hop_limit;
	} head = {
		bpf_htonl(6 << 28 | flow->tclass << 20 | flow_label(flow)),
		bpf_htons(flow->len + list->len - sizeof(*outer)),
		has_srh ? IPPROTO_ROUTING : proto,
		outer->hop_limit,
	};
	const __u32 len = list->len;

	if (len < sizeof(*outer) || len > SRPCC_MAX_HEADER)
		return false;
	if (!packet_store(p, ETH_HLEN, list->header, bounded_len(len, 1, SRPCC_MAX_HEADER)))
		return false;
	if (!packet_store(p, ETH_HLEN, &head, sizeof(head)))
		return false;
	if (has_srh && !packet_store(p, ETH_HLEN + sizeof(*outer), &proto, 1))
		return false;
	return packet_set_ethertype(p, ETH_P_IPV6);
}

static __always_inline bool ipsec_covers_outer(const struct srpcc_list *list)
{
	const struct ipv6hdr *outer = (const void *)list->header;

	return ipsec_covers(&outer->saddr, &outer->daddr);
}

/* Asks the FIB about the outer packet. Its flow label picks among equal-cost next hops. */
static __always_inline long route_outer(struct packet *p, const struct srpcc_list *list,
					const struct flow *flow, union lookup *l, bool *cached)
{
	const struct ipv6hdr *outer = (const void *)list->header;
	const __u32 len = flow->wire_len + list->len;
	const __u32 mtu = list->hints >> SRPCC_HINT_MTU_SHIFT;
	struct bpf_fib_lookup *fib = &l->fib;

	*cached = false;
	/* The lookup minds a route's own MTU only if that is locked. */
	if (mtu && len > mtu) {
		fib->mtu_result = mtu;
		return BPF_FIB_LKUP_RET_FRAG_NEEDED;
	}
	fib->family = AF_INET6;
	fib->l4_protocol = IPPROTO_ROUTING;
	fib->tot_len = len < IPV6_MAX_PAYLOAD ? len : IPV6_MAX_PAYLOAD;
	fib->ifindex = config.anchor_ifindex;
	if (!(list->hints & SRPCC_HINT_ONE_WAY)) {
		fib->sport = flow->hash; /* fib_multipath_hash_policy 1 looks at ports instead */
		fib->flowinfo = bpf_htonl(flow_label(flow));
	}
	__builtin_memcpy(fib->ipv6_src, &outer->saddr, sizeof(fib->ipv6_src));
	__builtin_memcpy(fib->ipv6_dst, &outer->daddr, sizeof(fib->ipv6_dst));
	return list->hints & SRPCC_HINT_ETHERNET ? route(p, l, cached) : packet_route(p, fib);
}

#endif
