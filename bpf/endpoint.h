/* SPDX-License-Identifier: GPL-2.0 */
/* The endpoint behaviours of RFC 8986 section 4. */
#ifndef BPF_ENDPOINT_H
#define BPF_ENDPOINT_H

#include "bpf/psid.h"

#define ECN_MASK 3
#define ECN_CE 3

static __always_inline enum verdict bad_field(struct packet *p, const struct outer *o,
					      enum srpcc_event reason, __u32 field)
{
	return refuse(p, reason, PROBLEM_FIELD, o->srh_off - ETH_HLEN + field);
}

/* Section 4.1.1: no upper layer is allowed but the ones a behaviour decapsulates. */
static __always_inline enum verdict bad_upper_layer(struct packet *p, const struct outer *o)
{
	if (o->upper.proto == IPPROTO_FRAGMENT)
		return drop(SRPCC_EV_FRAGMENT);
	return refuse(p, SRPCC_EV_UPPER_LAYER, PROBLEM_UPPER_LAYER, o->upper.off - ETH_HLEN);
}

/* The checks that forwarding makes, for a packet that bypasses the FIB. */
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

static __always_inline bool decrement_hop_limit(struct packet *p, __u8 hop_limit)
{
	hop_limit--;
	return packet_store(p, ETH_HLEN + __builtin_offsetof(struct ipv6hdr, hop_limit), &hop_limit,
			    1);
}

static __always_inline bool decrement_ttl(struct packet *p)
{
	const __u32 off = ETH_HLEN + __builtin_offsetof(struct iphdr, ttl);
	struct {
		__u8 ttl;
		__u8 protocol;
		__sum16 check;
	} ip;
	__u32 check;

	if (!packet_load(p, off, &ip, sizeof(ip)))
		return false;
	ip.ttl--;
	check = ip.check + bpf_htons(0x0100); /* RFC 1624 */
	ip.check = check + (check >= 0xffff);
	return packet_store(p, off, &ip, sizeof(ip));
}

/* End, End.X and End.B6.Encaps (sections 4.1, 4.2 and 4.13). */
static __always_inline enum verdict end_next(struct packet *p, struct outer *o,
					     const struct srpcc_sid *sid, const struct flow *flow)
{
	const __u32 left_field = __builtin_offsetof(struct srh, segments_left);
	const bool by_fib = sid->action == SRPCC_END;
	const __u8 left = o->srh.segments_left - 1;
	struct srpcc_addr next;

	if (!o->srh.segments_left)
		return bad_upper_layer(p, o);
	if (o->ip6.hop_limit <= 1)
		return refuse(p, SRPCC_EV_HOP_LIMIT, PROBLEM_HOP_LIMIT, 0);
	if (!srh_is_consistent(&o->srh))
		return bad_field(p, o, SRPCC_EV_BAD_SRH, left_field);
	if (has_psid(o) && config.psid_mode != SRPCC_PSID_OFF && left == o->srh.last_entry)
		return drop(SRPCC_EV_PSID_DESTINATION);
	if (!read_segment(p, o, left, &next))
		return drop(SRPCC_EV_MALFORMED);
	if (!by_fib && !may_forward(p, o->ip6.hop_limit, o->upper.off - ETH_HLEN + flow->wire_len,
				    sid->ifindex))
		return VERDICT_DROP;

	count(&sid_counters, outer_dst(o), &flow->amount);
	/* A packet that visits several of our SIDs in a row is counted at the last. */
	if (psid_applies(o) && !(by_fib && bpf_map_lookup_elem(&sids, &next)))
		serve_psid(p, o, flow, false);

	if (!packet_edit(p, o->srh_off + left_field, &left, 1) ||
	    !packet_edit(p, ETH_HLEN + __builtin_offsetof(struct ipv6hdr, daddr), &next,
			 sizeof(next)))
		return drop(SRPCC_EV_NO_BUFFER);
	if (by_fib)
		return VERDICT_PASS; /* the kernel forwards it, and decrements the hop limit */
	if (!decrement_hop_limit(p, o->ip6.hop_limit))
		return drop(SRPCC_EV_NO_BUFFER);
	return packet_send(sid->ifindex, AF_INET6, sid->nexthop.word);
}

static __always_inline bool accepts(enum srpcc_action action, __u8 proto)
{
	if (proto == IPPROTO_IPIP)
		return action != SRPCC_END_DX6 && action != SRPCC_END_DT6;
	return proto == IPPROTO_IPV6 && action != SRPCC_END_DX4 && action != SRPCC_END_DT4;
}

/* The rest of End.DX4 and End.DX6, on the exposed packet. */
static __always_inline enum verdict cross_connect(struct packet *p, const struct srpcc_sid *sid,
						  struct flow *flow, __u8 proto)
{
	const bool ipv4 = proto == IPPROTO_IPIP;

	if (!read_flow(p->skb, ETH_HLEN, proto, flow))
		return drop(SRPCC_EV_MALFORMED);
	if (!may_forward(p, flow->hop_limit, flow->wire_len, sid->ifindex))
		return VERDICT_DROP;
	if (!(ipv4 ? decrement_ttl(p) : decrement_hop_limit(p, flow->hop_limit)))
		return drop(SRPCC_EV_NO_BUFFER);
	return packet_send(sid->ifindex, ipv4 ? AF_INET : AF_INET6, sid->nexthop.word);
}

/* End.DX4, End.DX6, End.DT4, End.DT6 and End.DT46 (sections 4.4 to 4.8). */
static __always_inline enum verdict end_decap(struct packet *p, struct outer *o,
					      const struct srpcc_sid *sid, struct flow *flow)
{
	const __u32 left_field = __builtin_offsetof(struct srh, segments_left);
	const bool ipv4 = o->upper.proto == IPPROTO_IPIP;
	enum verdict verdict;

	if (o->srh.segments_left)
		return bad_field(p, o, SRPCC_EV_SEGMENTS_LEFT, left_field);
	if (has_psid(o) && !srh_is_consistent(&o->srh))
		return bad_field(p, o, SRPCC_EV_BAD_SRH, left_field);
	/* A probe ends here, whichever family the SID is for. */
	if (!accepts(sid->action, o->upper.proto) &&
	    !(psid_applies(o) && is_probe(p->skb, o->upper.off, o->upper.proto)))
		return bad_upper_layer(p, o);
	if (flow->len < (ipv4 ? sizeof(struct iphdr) : sizeof(struct ipv6hdr)))
		return drop(SRPCC_EV_MALFORMED);

	verdict = psid_applies(o) ? serve_psid(p, o, flow, true) : VERDICT_PASS;
	if (verdict != VERDICT_PASS)
		return verdict;
	if (!accepts(sid->action, o->upper.proto))
		return bad_upper_layer(p, o);
	count(&sid_counters, outer_dst(o), &flow->amount);

	if (!packet_pop_tunnel(p, o->upper.off - ETH_HLEN, ipv4))
		return drop(SRPCC_EV_NO_BUFFER);
	if ((ipv6_tclass(&o->ip6) & ECN_MASK) == ECN_CE)
		packet_set_ce(p); /* RFC 6040 section 4.2 */

	if (sid->action == SRPCC_END_DX4 || sid->action == SRPCC_END_DX6)
		return cross_connect(p, sid, flow, o->upper.proto);
	if (sid->ifindex)
		return packet_receive(p, sid->ifindex, sid->vrf_mac);
	if (sid->mark)
		packet_set_mark(p, sid->mark);
	return VERDICT_PASS;
}

/* @source is set for an ICMP error. Not inlined, to leave the stack free for that error. */
static __noinline enum verdict endpoint(struct packet *p, struct srpcc_addr *source)
{
	const struct srpcc_sid *entry;
	struct outer o = {};
	struct flow flow = {};
	struct srpcc_sid sid;

	if (!packet_load(p, ETH_HLEN, &o.ip6, sizeof(o.ip6)))
		return VERDICT_PASS;
	entry = bpf_map_lookup_elem(&sids, outer_dst(&o));
	if (!entry || entry->action == SRPCC_END_KERNEL)
		return observe_psid(p, &o);
	sid = *entry;
	*source = *outer_dst(&o);

	if (sid.action == SRPCC_END_PSID)
		return drop(SRPCC_EV_PSID_DESTINATION);
	if (!read_outer(p->skb, &o))
		return drop(SRPCC_EV_MALFORMED);
	/* RFC 8200 section 4.4 */
	if (o.srh.segments_left && o.srh.type != SRH_ROUTING_TYPE)
		return bad_field(p, &o, SRPCC_EV_BAD_SRH, __builtin_offsetof(struct srh, type));

	measure_inner(p, &o, &flow);
	if (sid.action == SRPCC_END || sid.action == SRPCC_END_X ||
	    sid.action == SRPCC_END_B6_ENCAPS)
		return end_next(p, &o, &sid, &flow);
	return end_decap(p, &o, &sid, &flow);
}

#endif
