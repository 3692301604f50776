/* SPDX-License-Identifier: GPL-2.0 */
/* How a packet leaves one of our SIDs at an XDP hook. sr/end.h calls these steps. */
#ifndef BPF_XDP_ONWARD_H
#define BPF_XDP_ONWARD_H

#include "bpf/sr/ecn.h"
#include "bpf/sr/end.h"
#include "bpf/xdp/transit.h"

struct onward {
	struct transit transit;
};

static __always_inline bool onward_plan_next(struct packet *p, const struct outer *o,
					     const struct srpcc_sid *sid, const struct flow *flow,
					     const struct srpcc_addr *next, struct onward *onward)
{
	union lookup *way = &onward->transit.way;

	if (!(o->ip6.saddr.s6_addr32[0] | o->ip6.saddr.s6_addr32[1]) ||
	    ipsec_covers(&o->ip6.saddr, next))
		return false;
	way->fib.ifindex = packet_iif(p);
	ask_for_ipv6(&way->fib, &o->ip6, next);
	if (sid->action != SRPCC_END)
		return redirect_to_neighbor(p, &way->fib, sid->ifindex, AF_INET6, &sid->nexthop);
	if (config.needs_stack)
		return false;
	return redirect_by_fib(p, way);
}

static __always_inline enum verdict onward_send_next(struct packet *p, const struct outer *o,
						     const struct srpcc_sid *sid,
						     const struct onward *onward)
{
	if (!decrement_hop_limit(p, ETH_HLEN, o->ip6.hop_limit))
		return drop_damaged();
	return send_by(p, &onward->transit.way.fib);
}

static __always_inline bool onward_plan_inner(struct packet *p, const struct outer *o,
					      const struct srpcc_sid *sid, const struct flow *flow,
					      struct onward *onward)
{
	struct transit *t = &onward->transit;

	if (ecn_action(p, o) != ECN_KEEP)
		return false;
	if (!read_transit(p, o->upper.off, o->end, o->upper.proto, t) || t->len != flow->len)
		return false;
	if (is_cross_connect(sid))
		return redirect_to_neighbor(p, &t->way.fib, sid->ifindex, nexthop_family(sid),
					    &sid->nexthop);
	/* A lookup cannot carry the mark that selects a plain table. */
	if (config.needs_stack || (!sid->ifindex && sid->mark))
		return false;
	t->way.fib.ifindex = sid->ifindex ?: packet_iif(p);
	return redirect_by_fib(p, &t->way);
}

static __always_inline enum verdict onward_send_inner(struct packet *p, const struct outer *o,
						      const struct srpcc_sid *sid,
						      struct flow *flow,
						      const struct onward *onward)
{
	const struct transit *t = &onward->transit;

	if (packet_push(p, ETH_HLEN - (__s32)o->upper.off))
		return drop_damaged();
	if (!packet_set_ethertype(p, t->proto == IPPROTO_IPIP ? ETH_P_IP : ETH_P_IPV6))
		return drop_damaged();
	if (!decrement_hops(p, ETH_HLEN, t->proto, t->hop_limit))
		return drop_damaged();
	return send_by(p, &t->way.fib);
}

/* Every probe is left to tc. */
static __always_inline bool onward_passes_probe(struct packet *p, const struct outer *o,
						const struct srpcc_addr *psid, bool last,
						enum verdict *verdict)
{
	*verdict = VERDICT_PASS;
	return false;
}

#endif
