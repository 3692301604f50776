/* SPDX-License-Identifier: GPL-2.0 */
/* H.Encaps and H.Encaps.Red (RFC 8986 section 5), from headers that the agent built. */
#ifndef BPF_HEADEND_H
#define BPF_HEADEND_H

#include "bpf/failover.h"
#include "bpf/function.h"

#define IPV6_MAX_PAYLOAD 0xffff
#define GSO_BY_FRAGS 0xffff

/* RFC 9256 section 2.11: each list takes its weight's share of the flows. */
static __always_inline const struct srpcc_list *choose_list(__u64 run, __u32 hash)
{
	for (__u32 i = 0; i < SRPCC_MAX_PATH_LISTS && i < SRPCC_RUN_COUNT(run); i++) {
		const __u32 key = SRPCC_RUN_FIRST(run) + i;
		const struct srpcc_list *list = bpf_map_lookup_elem(&lists, &key);

		if (!list || hash <= list->bound)
			return list;
	}
	return NULL;
}

static __always_inline __u64 policy_run(__u32 slot, bool mpls)
{
	const volatile struct srpcc_policy *policy = bpf_map_lookup_elem(&policies, &slot);

	return !policy ? 0 : mpls ? policy->mpls : policy->srv6;
}

/* NULL, with the drop counted, if the flow is not to be sent. */
static __always_inline const struct srpcc_list *list_for(__u64 run, __u32 hash)
{
	const struct srpcc_list *list;

	if (stands_by(run)) {
		drop(SRPCC_EV_STANDBY);
		return NULL;
	}
	list = choose_list(run, hash);
	if (!list)
		drop(SRPCC_EV_NO_PATH);
	return list;
}

static __always_inline void count_sent(__u32 slot, __u32 list_counter, const struct flow *flow)
{
	count(&counters, &slot, &flow->amount);
	count(&counters, &list_counter, &flow->amount);
}

/* Never 0, which means "no label" (RFC 6437 section 2). */
static __always_inline __u32 flow_label(const struct flow *flow)
{
	return (flow->hash ^ flow->hash >> 20) & IPV6_FLOW_LABEL_MASK ?: 1;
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
	__u64 len = list->len;

	barrier_var(len);
	if (len < sizeof(*outer) || len > SRPCC_MAX_HEADER)
		return false;
	return packet_store(p, ETH_HLEN, list->header, len) &&
	       packet_store(p, ETH_HLEN, &head, sizeof(head)) &&
	       (!has_srh || packet_store(p, ETH_HLEN + sizeof(*outer), &proto, 1)) &&
	       packet_set_ethertype(p, ETH_P_IPV6);
}

/* The FIB's answer for the outer packet; its flow label picks among equal-cost next hops. */
static __always_inline long route_outer(struct packet *p, const struct srpcc_list *list,
					const struct flow *flow, struct bpf_fib_lookup *fib)
{
	const struct ipv6hdr *outer = (const void *)list->header;
	const __u32 len = flow->wire_len + list->len;

	fib->family = AF_INET6;
	fib->l4_protocol = IPPROTO_ROUTING;
	fib->tot_len = len < IPV6_MAX_PAYLOAD ? len : IPV6_MAX_PAYLOAD;
	fib->ifindex = config.anchor_ifindex;
	fib->sport = flow->hash; /* fib_multipath_hash_policy 1 looks at ports, not at the label */
	fib->flowinfo = bpf_htonl(flow_label(flow));
	__builtin_memcpy(fib->ipv6_src, &outer->saddr, sizeof(fib->ipv6_src));
	__builtin_memcpy(fib->ipv6_dst, &outer->daddr, sizeof(fib->ipv6_dst));
	return packet_route(p, fib);
}

/* 1+1: the packet may be the copy for the secondary path, or may need one made. */
static __always_inline const struct srpcc_list *replicate(struct packet *p, __u32 slot, bool copy,
							  bool again, __u32 hash)
{
	const __u64 run = policy_run(slot, false);
	const struct srpcc_list *list;

	if (copy)
		return choose_list(SRPCC_RUN(SRPCC_RUN_FIRST(run) + SRPCC_RUN_COUNT(run),
					     SRPCC_RUN_COPIES(run)),
				   hash);
	list = list_for(run, hash);
	if (list && SRPCC_RUN_COPIES(run) && !again && !packet_clone_for(p, SRPCC_JOB_COPY)) {
		drop(SRPCC_EV_NO_BUFFER);
		return NULL;
	}
	return list;
}

/* The header that a dynamic proxy took off. */
static __always_inline const struct srpcc_list *recall(__u32 function)
{
	const struct srpcc_list *list = cache_recall(function) ? scratch_header() : NULL;

	if (!list)
		drop(SRPCC_EV_NO_PATH);
	return list;
}

/*
 * @again: the packet has been through packet_go_round(), and must not go a second time.
 * @source is set for an ICMP error.
 */
static __always_inline enum verdict headend(struct packet *p, enum srpcc_job job, __u32 slot,
					    bool again, struct srpcc_addr *source)
{
	const struct chain inner = { ETH_HLEN, packet_proto(p) };
	const struct srpcc_list *list;
	struct bpf_fib_lookup fib = {};
	struct flow flow = {};
	bool by_stack = false;
	long ret;

	if (!read_flow(p->skb, inner.off, inner.proto, &flow))
		return drop(SRPCC_EV_MALFORMED);
	list = job == SRPCC_JOB_RESTORE ?
		       recall(slot) :
		       replicate(p, slot, job == SRPCC_JOB_COPY, again, flow.hash);
	if (!list)
		return VERDICT_DROP;
	/* SCTP's segments have no common size to measure by. */
	if (packet_gso_size(p) == GSO_BY_FRAGS && !again)
		return packet_go_round();
	measure(p, &inner, 0, packet_len(p) - ETH_HLEN, &flow);

	switch (route_outer(p, list, &flow, &fib)) {
	case BPF_FIB_LKUP_RET_NO_NEIGH:
		/* A packet that waits for a neighbour is sent by its own route, which leads here. */
		if (!again)
			return packet_go_round();
		break;
	case BPF_FIB_LKUP_RET_SUCCESS:
		/* On the anchor, the first SID is either our own or steered itself. */
		by_stack = fib.ifindex == config.anchor_ifindex;
		if (by_stack && fib.dmac[2] != SRPCC_JOB_STACK)
			return drop(SRPCC_EV_LOOP);
		break;
	case BPF_FIB_LKUP_RET_UNSUPP_LWT:
		by_stack = true;
		break;
	case BPF_FIB_LKUP_RET_FRAG_NEEDED:
		__builtin_memcpy(source, &((const struct ipv6hdr *)list->header)->saddr,
				 sizeof(*source));
		return refuse(p, SRPCC_EV_TOO_BIG, PROBLEM_TOO_BIG, fib.mtu_result - list->len);
	default:
		return drop(SRPCC_EV_NO_ROUTE);
	}

	if (flow.len + list->len - sizeof(struct ipv6hdr) > IPV6_MAX_PAYLOAD)
		return again ? drop(SRPCC_EV_TOO_BIG) : packet_go_round();
	ret = packet_push_tunnel(p, list->len);
	if (ret == -EALREADY) {
		/* Offloads handle one tunnel, not two. */
		if (flow.amount.packets > 1 && !again)
			return packet_go_round();
		ret = packet_push_nested(p, list->len);
	}
	if (ret || !write_outer(p, list, &flow, inner.proto))
		return drop(SRPCC_EV_NO_BUFFER);

	/* Slot 0 has no counter. */
	count_sent(job == SRPCC_JOB_POLICY ? slot : 0, list->counter, &flow);
	return by_stack ? packet_to_stack(p) : packet_send(fib.ifindex, AF_INET6, fib.ipv6_dst);
}

#endif
