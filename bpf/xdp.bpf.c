// SPDX-License-Identifier: GPL-2.0
/*
 * The short cut. Each function first finds out whether it can send the frame
 * on, and only then counts and edits it. Whatever it passes is as it came, and
 * meets the tc programs.
 */
#define SRPCC_XDP
#include "bpf/sr/boundary.h"
#include "bpf/sr/list.h"
#include "bpf/xdp/transit.h"

static __always_inline enum verdict encapsulate(struct packet *p, struct transit *t, __u32 slot,
						struct flow *flow)
{
	const __u64 range = policy_range(slot, false);
	const struct srpcc_list *list;

	if (SRPCC_RUN_COPIES(range) || !read_flow(p->ctx, ETH_HLEN, t->proto, flow))
		return VERDICT_PASS;
	list = list_for(range, flow->hash);
	t->way = (union lookup){};
	if (!list ||
	    !redirect_by_answer(route_outer(p, list, flow, &t->way, &(bool){ false }),
				&t->way.fib) ||
	    !packet_trim(p, ETH_HLEN + t->len))
		return VERDICT_PASS;
	if (!packet_push_header(p, list->len))
		return VERDICT_PASS;
	if (!write_outer(p, list, flow, t->proto) || !decrement_hops(p, ETH_HLEN + list->len, t))
		return VERDICT_DROP;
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
	return decrement_hops(p, ETH_HLEN, t) ? send_by(p, &t->way.fib) : VERDICT_DROP;
}

/* The FIB names the policy just as it would to the anchor: in the neighbour's address. */
static __noinline enum verdict steer(struct packet *p)
{
	const struct chain inner = { ETH_HLEN, packet_proto(p) };
	struct transit t = { .way.fib.ifindex = packet_iif(p) };
	const __u8 *mac = t.way.fib.dmac;
	struct flow flow = {};

	if (config.needs_stack || !read_transit(p, inner.off, packet_len(p), inner.proto, &t) ||
	    route(p, &t.way, &(bool){ false }) != BPF_FIB_LKUP_RET_SUCCESS ||
	    t.way.fib.ifindex != config.anchor_ifindex)
		return VERDICT_PASS;
	measure(p, &inner, 0, t.len, &flow);
	if (mac[2] == SRPCC_JOB_POLICY)
		return encapsulate(p, &t, mac_number(mac), &flow);
	return mac[2] == SRPCC_JOB_FAILOVER ? fail_over(p, &t, mac_number(mac), &flow) :
					      VERDICT_PASS;
}

/* The Path Segment to count, if @*counts. False for a probe, which tc deals with. */
static __always_inline bool find_psid(struct packet *p, const struct outer *o, bool *counts,
				      struct srpcc_addr *psid)
{
	*counts = psid_applies(o);
	return !*counts || (!is_probe(p, o->upper.off, o->upper.proto) &&
			    read_segment(p, o, o->srh.last_entry, psid));
}

static __noinline enum verdict end_next(struct packet *p, const struct outer *o,
					const struct srpcc_sid *sid, const struct flow *flow)
{
	union lookup l = { .fib.ifindex = packet_iif(p) };
	struct srpcc_addr next = {}, psid = {};
	bool counts = false;

	if (!has_next(p, o, &next) || !find_psid(p, o, &counts, &psid) ||
	    !(o->ip6.saddr.s6_addr32[0] | o->ip6.saddr.s6_addr32[1]))
		return VERDICT_PASS;
	ask_for_ipv6(&l.fib, &o->ip6, &next);
	if (sid->action == SRPCC_END ?
		    config.needs_stack || !redirect_by_fib(p, &l) :
		    !redirect_to_neighbor(p, &l.fib, sid->ifindex, AF_INET6, &sid->nexthop))
		return VERDICT_PASS;
	count(&sid_counters, outer_dst(o), &flow->amount);
	if (counts)
		count_psid(&psid, flow, false);
	return advance_segment(p, o, &next) && decrement_hop_limit(p, ETH_HLEN, o->ip6.hop_limit) ?
		       send_by(p, &l.fib) :
		       VERDICT_DROP;
}

static __always_inline bool redirect_inner(struct packet *p, const struct srpcc_sid *sid,
					   struct transit *t)
{
	if (sid->action == SRPCC_END_DX4 || sid->action == SRPCC_END_DX6)
		return redirect_to_neighbor(p, &t->way.fib, sid->ifindex, t->way.fib.family,
					    &sid->nexthop);
	/* A lookup cannot carry the mark that selects a plain table. */
	if (config.needs_stack || (!sid->ifindex && sid->mark))
		return false;
	t->way.fib.ifindex = sid->ifindex ?: packet_iif(p);
	return redirect_by_fib(p, &t->way);
}

static __noinline enum verdict end_decap(struct packet *p, const struct outer *o,
					 const struct srpcc_sid *sid, const struct flow *flow)
{
	const __u8 proto = o->upper.proto;
	struct srpcc_addr psid = {};
	struct transit t = {};
	bool counts = false;

	if (!accepts(sid->action, proto) || !may_decapsulate(p, o, sid, flow) || is_congested(o) ||
	    !find_psid(p, o, &counts, &psid) || !read_transit(p, o->upper.off, o->end, proto, &t) ||
	    t.len != flow->len || !redirect_inner(p, sid, &t))
		return VERDICT_PASS;
	if (counts && !count_psid(&psid, flow, true))
		return VERDICT_DROP;
	count(&sid_counters, outer_dst(o), &flow->amount);
	return !packet_push(p, ETH_HLEN - (__s32)o->upper.off) &&
			       packet_set_ethertype(p, proto == IPPROTO_IPIP ? ETH_P_IP :
									       ETH_P_IPV6) &&
			       decrement_hops(p, ETH_HLEN, &t) ?
		       send_by(p, &t.way.fib) :
		       VERDICT_DROP;
}

static __always_inline enum verdict receive(struct packet *p)
{
	const struct srpcc_sid *entry;
	struct srpcc_sid sid;
	struct outer o = {};
	struct flow flow = {};

	if (!packet_is(p, ETH_P_IPV6) || !packet_load(p, ETH_HLEN, &o.ip6, sizeof(o.ip6)))
		return steer(p);
	entry = find_sid(outer_dst(&o));
	if (!entry)
		return steer(p);
	sid = *entry;
	if (sid.action > SRPCC_END_DT46 || o.ip6.nexthdr == IPPROTO_HOPOPTS ||
	    !read_for_sid(p, &o) || o.end != packet_len(p))
		return VERDICT_PASS;
	measure_inner(p, &o, &flow);
	return sid.action == SRPCC_END || sid.action == SRPCC_END_X ? end_next(p, &o, &sid, &flow) :
								      end_decap(p, &o, &sid, &flow);
}

SEC("xdp.frags")
int srpcc_xdp(struct xdp_md *ctx)
{
	const __u32 ifindex = ctx->ingress_ifindex;
	const struct srpcc_port *port = bpf_map_lookup_elem(&xdp_ports, &ifindex);
	struct packet p = { .ctx = ctx };
	struct srpcc_port to = {};

	if (!port || !packet_load(&p, 0, to.mac, ETH_ALEN))
		return VERDICT_PASS;
	to.edge = port->edge;
	to.ipv6 = port->ipv6;
	if (!same_words(&to, port, sizeof(to) / 4) || (!to.ipv6 && packet_is(&p, ETH_P_IPV6)))
		return VERDICT_PASS;
	if (to.edge)
		return crosses_boundary(&p) ? VERDICT_PASS : steer(&p);
	return receive(&p);
}
