/* SPDX-License-Identifier: GPL-2.0 */
/* What the FIB would steer to the anchor, at an XDP hook: H.Encaps, and failover. */
#ifndef BPF_XDP_HEADEND_H
#define BPF_XDP_HEADEND_H

#include "bpf/sr/list.h"
#include "bpf/sr/service.h"
#include "bpf/xdp/transit.h"

static __always_inline enum verdict encapsulate(struct packet *p, struct transit *t, __u8 job,
						__u32 number, struct flow *flow)
{
	const __u32 slot = slot_for(job, number);
	const __u64 range = policy_range(slot, false);
	const struct srpcc_list *list;
	bool cached = false;
	long answer;

	/* Only tc can make the copy for a secondary path. */
	if (SRPCC_RUN_COPIES(range) || !read_flow(p->ctx, ETH_HLEN, t->proto, flow))
		return VERDICT_PASS;
	list = list_for(range, flow->hash, packet_iif(p));
	if (job == SRPCC_JOB_SERVICE)
		list = with_service(list, number);
	if (!list || ipsec_covers_outer(list))
		return VERDICT_PASS;
	t->way = (union lookup){};
	answer = route_outer(p, list, flow, &t->way, &cached);
	if (!redirect_by_answer(answer, &t->way.fib))
		return VERDICT_PASS;
	if (!packet_trim(p, ETH_HLEN + t->len) || !packet_push_header(p, list->len))
		return VERDICT_PASS;

	if (!write_outer(p, list, flow, t->proto))
		return drop_damaged();
	if (!decrement_hops(p, ETH_HLEN + list->len, t->proto, t->hop_limit))
		return drop_damaged();
	count_sent(slot, list->counter, flow);
	return send_by(p, &t->way.fib);
}

static __always_inline enum verdict fail_over(struct packet *p, struct transit *t, __u32 slot,
					      const struct flow *flow)
{
	const struct srpcc_failover *f = bpf_map_lookup_elem(&failovers, &slot);
	struct srpcc_adjacency side;

	if (!f)
		return VERDICT_PASS;
	side = failover_adjacency(f, slot);
	t->way.fib.tot_len = t->len;
	if (!redirect_to_neighbor(p, &t->way.fib, side.ifindex, side.family, &side.addr))
		return VERDICT_PASS;
	count(&counters, &side.counter, &flow->amount);
	if (!decrement_hops(p, ETH_HLEN, t->proto, t->hop_limit))
		return drop_damaged();
	return send_by(p, &t->way.fib);
}

/* The FIB names the policy just as it would to the anchor: in the neighbour's address. */
static __noinline enum verdict steer(struct packet *p)
{
	const struct chain inner = { ETH_HLEN, packet_proto(p) };
	struct transit t = { .way.fib.ifindex = packet_iif(p) };
	const __u8 *mac = t.way.fib.dmac;
	struct flow flow = {};
	bool cached = false;

	if (config.needs_stack || !read_transit(p, inner.off, packet_len(p), inner.proto, &t))
		return VERDICT_PASS;
	if (route(p, &t.way, &cached) != BPF_FIB_LKUP_RET_SUCCESS)
		return VERDICT_PASS;
	if (!leads_to_anchor(&t.way.fib))
		return VERDICT_PASS;
	measure(p, &inner, 0, t.len, &flow);
	if (mac[2] == SRPCC_JOB_POLICY || mac[2] == SRPCC_JOB_SERVICE)
		return encapsulate(p, &t, mac[2], mac_number(mac), &flow);
	if (mac[2] == SRPCC_JOB_FAILOVER)
		return fail_over(p, &t, mac_number(mac), &flow);
	return VERDICT_PASS;
}

#endif
