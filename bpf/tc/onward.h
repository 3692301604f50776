/* SPDX-License-Identifier: GPL-2.0 */
/* How a packet leaves one of our SIDs at a tc hook. sr/end.h calls these steps. */
#ifndef BPF_TC_ONWARD_H
#define BPF_TC_ONWARD_H

#include "bpf/lib/ipsec.h"
#include "bpf/sr/ecn.h"
#include "bpf/sr/end.h"
#include "bpf/tc/stamp.h"

/* The stack or the neighbour layer finds the way, so there is nothing to remember. */
struct onward {
};

/* Makes the checks that forwarding would make, for a packet that bypasses the FIB. */
static __always_inline bool may_forward(struct packet *p, __u8 hop_limit, __u32 len, __u32 ifindex)
{
	const __u32 mtu = packet_device_mtu(p, ifindex);

	if (hop_limit <= 1)
		refuse(p, SRPCC_EV_HOP_LIMIT, PROBLEM_HOP_LIMIT, 0);
	else if (!mtu)
		drop(SRPCC_EV_NO_ROUTE);
	else if (len > mtu)
		refuse(p, SRPCC_EV_TOO_BIG, PROBLEM_TOO_BIG, mtu);
	else
		return true;
	return false;
}

static __always_inline bool onward_plan_next(struct packet *p, const struct outer *o,
					     const struct srpcc_sid *sid, const struct flow *flow,
					     const struct srpcc_addr *next, struct onward *onward)
{
	const __u32 len =
		o->upper.off - ETH_HLEN + flow->wire_len - (pops_penultimate(o) ? srh_len(o) : 0);

	if (sid->action == SRPCC_END)
		return true;
	return may_forward(p, o->ip6.hop_limit, len, sid->ifindex);
}

static __always_inline enum verdict onward_send_next(struct packet *p, const struct outer *o,
						     const struct srpcc_sid *sid,
						     const struct onward *onward)
{
	/* The kernel forwards the packet, and decrements its hop limit. */
	if (sid->action == SRPCC_END)
		return VERDICT_PASS;
	if (sid->action == SRPCC_END_X && has_ipsec() && is_for_ipsec(p->ctx))
		return VERDICT_PASS;
	if (!decrement_hop_limit(p, ETH_HLEN, o->ip6.hop_limit))
		return drop_damaged();
	return packet_send(sid->ifindex, AF_INET6, sid->nexthop.word);
}

/* False if the rules for plain tables are gone, so that the main table would take the packet. */
__noinline int has_table_rules(struct __sk_buff *skb, __u32 proto)
{
	struct bpf_fib_lookup fib = { .ifindex = config.anchor_ifindex, .tot_len = 1 };
	struct packet p = { .ctx = skb };
	long ret;

	if (proto == IPPROTO_IPIP) {
		fib.family = AF_INET;
		fib.ifindex = packet_device(&p);
		fib.ipv4_src = fib.ipv4_dst = bpf_htonl(SRPCC_SENTINEL_IPV4);
	} else {
		fib.family = AF_INET6;
		fib.ipv6_src[0] = fib.ipv6_dst[0] = bpf_htonl(SRPCC_SENTINEL_IPV6);
	}
	ret = packet_route(&p, &fib);
	return ret == BPF_FIB_LKUP_RET_PROHIBIT ||
	       (ret == BPF_FIB_LKUP_RET_FWD_DISABLED && fib.family == AF_INET);
}

static __always_inline bool may_pass_ecn(const struct packet *p, const struct outer *o)
{
	if (ecn_action(p, o) != ECN_DROP)
		return true;
	drop(SRPCC_EV_CONGESTION);
	return false;
}

/* An ICMP error must quote the inner packet, so forwarding's checks wait until that is exposed. */
static __always_inline bool onward_plan_inner(struct packet *p, const struct outer *o,
					      const struct srpcc_sid *sid, const struct flow *flow,
					      struct onward *onward)
{
	if (!may_pass_ecn(p, o))
		return false;
	if (is_cross_connect(sid) || sid->ifindex || !sid->has_sentinel ||
	    has_table_rules(p->ctx, o->upper.proto))
		return true;
	drop(SRPCC_EV_NO_ROUTE);
	return false;
}

/* Finishes End.DX4 and End.DX6, once the inner packet is exposed. */
static __always_inline enum verdict cross_connect(struct packet *p, const struct srpcc_sid *sid,
						  struct flow *flow, __u8 proto)
{
	if (has_ipsec() && is_for_ipsec(p->ctx))
		return VERDICT_PASS;
	if (!read_flow(p->ctx, ETH_HLEN, proto, flow))
		return drop(SRPCC_EV_MALFORMED);
	if (!may_forward(p, flow->hop_limit, flow->wire_len, sid->ifindex))
		return VERDICT_DROP;
	if (!decrement_hops(p, ETH_HLEN, proto, flow->hop_limit))
		return drop(SRPCC_EV_NO_BUFFER);
	return packet_send(sid->ifindex, nexthop_family(sid), sid->nexthop.word);
}

/* Turns ECT(0) into ECT(1). */
__noinline int set_ect_1(struct __sk_buff *skb)
{
	struct packet p = { .ctx = skb };
	__be16 before = 0, after;

	packet_load(&p, ETH_HLEN, &before, sizeof(before));
	if (packet_is(&p, ETH_P_IPV6)) {
		after = before ^ bpf_htons(ECN_MASK << 4);
		return packet_edit(&p, ETH_HLEN, &after, sizeof(after));
	}
	after = before ^ bpf_htons(ECN_MASK);
	if (!packet_store(&p, ETH_HLEN, &after, sizeof(after)))
		return false;
	return packet_mend_ipv4_sum(&p, before, after);
}

/* Removes the outer header, and passes its ECN field inwards. False if the packet is dropped. */
static __always_inline bool decapsulate(struct packet *p, const struct outer *o)
{
	const enum ecn_action ecn = ecn_action(p, o);

	if (!packet_pop_tunnel(p, o->upper.off - ETH_HLEN, o->upper.proto == IPPROTO_IPIP) ||
	    (ecn == ECN_SET_ECT_1 && !set_ect_1(p->ctx))) {
		drop_damaged();
		return false;
	}
	if (ecn == ECN_SET_CE)
		packet_set_ce(p);
	return true;
}

static __always_inline enum verdict onward_send_inner(struct packet *p, const struct outer *o,
						      const struct srpcc_sid *sid,
						      struct flow *flow,
						      const struct onward *onward)
{
	if (!decapsulate(p, o))
		return VERDICT_DROP;
	if (is_cross_connect(sid))
		return cross_connect(p, sid, flow, o->upper.proto);
	if (sid->ifindex)
		return packet_receive(p, sid->ifindex, sid->vrf_mac);
	if (sid->mark)
		packet_set_mark(p, sid->mark);
	return VERDICT_PASS;
}

/* At its @last node, a probe for our reflector or sender goes to the agent. */
static __always_inline bool onward_passes_probe(struct packet *p, const struct outer *o,
						const struct srpcc_addr *psid, bool last,
						enum verdict *verdict)
{
	if (!last)
		return true;
	*verdict = take_probe(p->ctx, o->upper.off, o->upper.proto, psid);
	return *verdict == VERDICT_PASS;
}

#endif
