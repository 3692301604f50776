/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Counting by Path Segment on packets that the kernel's own SRv6 handles, and taking their
 * probes.
 */
#ifndef BPF_TC_OBSERVE_H
#define BPF_TC_OBSERVE_H

#include "bpf/sr/flavor.h"
#include "bpf/sr/psid.h"
#include "bpf/tc/stamp.h"

/* What the kernel does with a packet's destination. */
enum fate {
	FATE_FORWARDED, /* its last SID lies further on */
	FATE_ENDS_HERE,
	FATE_FOR_EBPF, /* seg6local hands it on to a SID in eBPF, which will count it */
	FATE_UNKNOWN, /* it is no SID that we know of */
};

__noinline int fate_by_fib(struct __sk_buff *skb, const struct outer *o)
{
	struct bpf_fib_lookup fib = {
		.family = AF_INET6,
		.tot_len = sizeof(o->ip6),
		.ifindex = skb->ingress_ifindex,
	};
	struct packet p = { .ctx = skb };
	long ret;

	if (!o)
		return FATE_FORWARDED;
	__builtin_memcpy(fib.ipv6_src, &o->ip6.saddr, sizeof(fib.ipv6_src));
	__builtin_memcpy(fib.ipv6_dst, &o->ip6.daddr, sizeof(fib.ipv6_dst));
	ret = packet_route(&p, &fib);
	if (ret == BPF_FIB_LKUP_RET_NOT_FWDED || ret == BPF_FIB_LKUP_RET_UNSUPP_LWT ||
	    ret == BPF_FIB_LKUP_RET_FWD_DISABLED)
		return FATE_ENDS_HERE;
	return FATE_FORWARDED;
}

/* Follows the packet through seg6local's SIDs, which the kernel serves one after another. */
__noinline int fate_by_sids(struct __sk_buff *skb, const struct outer *o)
{
	const struct packet p = { .ctx = skb };
	struct srpcc_addr dst;
	__u32 left;

	if (!o)
		return FATE_FORWARDED;
	dst = *outer_dst(o);
	left = o->srh.segments_left;
	for (int i = 0; i < MAX_OWN_SIDS; i++) {
		const struct srpcc_prefix_sid *entry = NULL;
		const struct srpcc_sid *sid = find_sid(&dst);
		bool shifted;

		if (!sid && marks_of(dst.word[0]))
			entry = find_prefix_sid(&dst);
		if (!sid && !entry)
			return i || left ? FATE_FORWARDED : FATE_UNKNOWN;
		if (!is_the_kernels(sid ?: &entry->sid))
			return FATE_FOR_EBPF;
		shifted = entry && flavors_for(&dst, entry->shape) == SRPCC_NEXT_CSID;
		if (!shifted && !left)
			return FATE_ENDS_HERE;
		if (entry && entry->shape.is_adjacency)
			break;
		if (shifted)
			shift_csids(&dst, entry->shape.block, entry->shape.len, &dst);
		else if (!read_segment(&p, o, --left, &dst))
			break;
	}
	return FATE_FORWARDED;
}

/*
 * Counts a packet whose destination is not one of our SIDs, since the kernel's seg6local
 * may own it. With @ours, it does so for this agent.
 */
static __always_inline enum verdict observe_psid(struct packet *p, struct outer *o, bool ours)
{
	struct srpcc_addr psid = {};
	struct flow flow = {};
	enum psid_use use;
	enum fate fate;
	bool last;

	if (!is_extension(o->ip6.nexthdr) || (config.psid_mode == SRPCC_PSID_OFF && !ours) ||
	    !read_outer(p->ctx, o))
		return VERDICT_PASS;
	if (ours && has_misplaced_psid(p, o))
		return drop(SRPCC_EV_PSID_DESTINATION);
	if (!carries_psid(o))
		return VERDICT_PASS;
	fate = fate_by_sids(p->ctx, o);
	if (fate == FATE_UNKNOWN)
		fate = fate_by_fib(p->ctx, o);
	last = fate == FATE_ENDS_HERE;
	if (fate == FATE_FOR_EBPF || (config.psid_mode == SRPCC_PSID_EGRESS && !last))
		return VERDICT_PASS;
	use = read_any_psid(p, o, &psid);
	if (use == PSID_PROBE && last)
		return take_probe(p->ctx, o->upper.off, o->upper.proto, &psid);
	if (use != PSID_TRAFFIC)
		return VERDICT_PASS;
	measure_inner(p, o, &flow);
	if (!count_psid(&psid, &flow, last))
		return VERDICT_DROP;
	return VERDICT_PASS;
}

/*
 * Counts a packet that the kernel's seg6 has just built. Its Path Segment names its policy
 * and list.
 */
static __always_inline void observe_sent(struct packet *p)
{
	const struct srpcc_sender *sender;
	struct srpcc_addr psid;
	struct outer o = {};
	struct flow flow = {};

	if (!packet_load(p, ETH_HLEN, &o.ip6, sizeof(o.ip6)) || o.ip6.nexthdr != IPPROTO_ROUTING)
		return;
	if (!read_outer(p->ctx, &o) || !has_psid(&o) || !srh_is_consistent(&o.srh))
		return;
	if (!read_segment(p, &o, o.srh.last_entry, &psid))
		return;
	sender = bpf_map_lookup_elem(&senders, &psid);
	if (!sender || o.srh.segments_left != sender->segments_left ||
	    is_probe(p, o.upper.off, o.upper.proto))
		return;
	measure_inner(p, &o, &flow);
	count(&counters, &sender->policy_counter, &flow.amount);
	count(&counters, &sender->list_counter, &flow.amount);
}

#endif
