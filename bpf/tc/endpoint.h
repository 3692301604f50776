/* SPDX-License-Identifier: GPL-2.0 */
/* Our SIDs at a tc hook: the endpoint behaviours, and those of service functions. */
#ifndef BPF_TC_ENDPOINT_H
#define BPF_TC_ENDPOINT_H

#include "bpf/tc/address.h"
#include "bpf/tc/function.h"
#include "bpf/tc/observe.h"
#include "bpf/tc/onward.h"

#define IPV6_MAX_HOP_LIMIT 255
#define MAX_SRH_LEN (SRPCC_MAX_HEADER - sizeof(struct ipv6hdr))

/*
 * Copies the IPv6 header and the SRH of @len octets at @off into the scratch header. A @len of 0 notes that the
 * path ends here.
 */
__noinline int learn_header(struct __sk_buff *skb, __u32 off, __u32 len)
{
	struct srpcc_list *seen = scratch_header();
	const struct packet p = { .ctx = skb };
	struct ipv6hdr *ip6;

	if (!seen)
		return false;
	ip6 = (struct ipv6hdr *)seen->header;
	seen->len = len ? sizeof(*ip6) + len : 0;
	if (len) {
		if (len < sizeof(struct srh) || len > MAX_SRH_LEN)
			return false;
		if (!packet_load(&p, ETH_HLEN, ip6, sizeof(*ip6)))
			return false;
		if (!packet_load(&p, off, ip6 + 1, bounded_len(len, 1, MAX_SRH_LEN)))
			return false;
	}
	/* What varies along one path is set anew on the way back. Segments Left ends any loop. */
	*(__u64 *)ip6 = 0;
	ip6->hop_limit = SRPCC_HOP_LIMIT;
	((struct srh *)(ip6 + 1))->nexthdr = 0;
	return true;
}

/* End.AS and End.AD: End or End.DT46 has done its part, and the function gets the bare packet. */
static __always_inline enum verdict strip_for(struct packet *p, const struct srpcc_function *f,
					      __u32 slot, const struct outer *o,
					      const struct flow *flow)
{
	const bool last = !o->srh.segments_left;
	const bool learnt =
		!must_be_last(f) && learn_header(p->ctx, o->srh_off, last ? 0 : srh_len(o));

	if (f->proxy == SRPCC_PROXY_DYNAMIC && !learnt)
		return drop(SRPCC_EV_BAD_SRH);
	if (!last && (!may_pass_ecn(p, o) || !decapsulate(p, o)))
		return VERDICT_DROP;
	if (!may_forward(p, IPV6_MAX_HOP_LIMIT, flow->wire_len, f->out_ifindex))
		return VERDICT_DROP;
	if (learnt)
		defer(p, PROBLEM_PROXY, slot);
	return send_to_function(p, f, slot, flow);
}

/* End.AN: the SID stays the active segment. */
static __always_inline enum verdict pass_to(struct packet *p, const struct srpcc_function *f,
					    __u32 slot, const struct outer *o,
					    const struct flow *flow)
{
	if (!may_forward(p, o->ip6.hop_limit, o->upper.off - ETH_HLEN + flow->wire_len,
			 f->out_ifindex))
		return VERDICT_DROP;
	if (!decrement_hop_limit(p, ETH_HLEN, o->ip6.hop_limit))
		return drop(SRPCC_EV_NO_BUFFER);
	return send_to_function(p, f, slot, flow);
}

/*
 * The draft would forward what a proxy cannot unwrap. We refuse it, since it would bypass a
 * firewall.
 */
static __always_inline enum visit visit_function(struct packet *p, const struct srpcc_function *f,
						 __u32 slot, const struct outer *o,
						 const struct flow *flow)
{
	enum visit visit;

	if (!f->proxy && packet_device(p) == f->in_ifindex)
		return VISIT_SKIPPED;
	visit = plan_visit(f, slot, is_probe(p, o->upper.off, o->upper.proto), flow);
	if (visit != VISIT_PROXY)
		return visit;
	if (!accepts(SRPCC_END_DT46, o->upper.proto))
		bad_upper_layer(p, o);
	else if (must_be_last(f) && o->srh.segments_left)
		bad_field(p, o, SRPCC_EV_SEGMENTS_LEFT, LEFT_FIELD);
	else
		return VISIT_PROXY;
	return VISIT_REFUSED;
}

/* A quick test, which is true of most IPv6 packets that have neither our SID nor a Path Segment. */
static __always_inline bool is_plainly_foreign(const struct packet *p)
{
	const struct ipv6hdr *ip6 = packet_at(p, ETH_HLEN, sizeof(*ip6));

	return ip6 && !is_extension(ip6->nexthdr) && !may_be_sid(ip6->daddr.s6_addr32[0]);
}

/* USP: a packet that ends here loses its SRH first, unless USD takes the whole header. */
static __always_inline bool pops_ultimate(const struct outer *o)
{
	return o->shape.flavors & SRPCC_USP && o->srh.type == SRH_ROUTING_TYPE && can_pop_srh(o) &&
	       !o->srh.segments_left && o->upper.proto != IPPROTO_FRAGMENT &&
	       !(o->shape.flavors & SRPCC_USD && accepts(SRPCC_END_DT46, o->upper.proto));
}

static __always_inline enum verdict serve(struct packet *p, struct srpcc_addr *source)
{
	const struct srpcc_function *f = NULL;
	enum visit visit = VISIT_SKIPPED;
	const struct srpcc_sid *entry;
	enum verdict verdict;
	__u32 slot;
	struct onward onward = {};
	struct outer o = {};
	struct flow flow = {};
	struct srpcc_sid sid;

	if (!packet_load(p, ETH_HLEN, &o.ip6, sizeof(o.ip6)))
		return VERDICT_PASS;
	entry = find_destination(&o);
	if (!entry || is_the_kernels(entry))
		return observe_psid(p, &o, entry && entry->action == SRPCC_END_KERNEL);
	sid = *entry;
	*source = *outer_dst(&o);

	if (!read_for_sid(p, &o))
		return VERDICT_DROP;
	if (pops_ultimate(&o))
		return pop_srh(p->ctx, &o) ? packet_receive_again(p) : drop_damaged();
	if (may_be_for_address(&o) && is_for_own_address(p->ctx))
		return VERDICT_PASS;
	if (sid.action == SRPCC_END_PSID || has_misplaced_psid(p, &o))
		return drop(SRPCC_EV_PSID_DESTINATION);

	measure_inner(p, &o, &flow);
	slot = sid.function;
	if (sid.action == SRPCC_END_FUNCTION) {
		f = bpf_map_lookup_elem(&functions, &slot);
		if (!f)
			return VERDICT_DROP;
		visit = visit_function(p, f, slot, &o, &flow);
		if (visit == VISIT_REFUSED)
			return VERDICT_DROP;
		if (visit == VISIT_AWARE)
			return pass_to(p, f, slot, &o, &flow);
		sid = (struct srpcc_sid){ o.srh.segments_left ? SRPCC_END : SRPCC_END_DT46 };
	}
	if (goes_on(&o, sid.action))
		verdict = end_next(p, &o, &sid, &flow, &onward);
	else
		verdict = end_decap(p, &o, &sid, &flow, &onward);
	if (f && visit == VISIT_PROXY && verdict == VERDICT_PASS)
		return strip_for(p, f, slot, &o, &flow);
	return verdict;
}

/* What a SID leaves to the entry program. */
struct sequel {
	enum problem problem;
	__u32 problem_info;
	struct srpcc_addr source; /* of an ICMP error */
};

static __always_inline enum verdict hand_over(const struct packet *p, struct sequel *sequel,
					      enum verdict verdict)
{
	sequel->problem = p->problem;
	sequel->problem_info = p->problem_info;
	return verdict;
}

/* Global, so that the verifier walks it once, and it leaves the stack free for what follows. */
__noinline int serve_sid(struct __sk_buff *skb, struct sequel *sequel)
{
	struct packet p = { .ctx = skb };

	if (!sequel)
		return VERDICT_DROP;
	return hand_over(&p, sequel, serve(&p, &sequel->source));
}

static __always_inline enum verdict endpoint(struct __sk_buff *skb, struct sequel *sequel)
{
	enum verdict verdict = serve_sid(skb, sequel);

	for (int i = 1; verdict == VERDICT_AGAIN; i++)
		verdict = i < MAX_OWN_SIDS ? serve_sid(skb, sequel) : VERDICT_PASS;
	return verdict;
}

#endif
