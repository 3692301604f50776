/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Sending packets to a service function under SR-MPLS, and taking them back under either
 * plane (draft-ietf-spring-srv6-service-programming-00 section 6). endpoint.h sends them
 * there under SRv6.
 */
#ifndef BPF_TC_FORWARDER_H
#define BPF_TC_FORWARDER_H

#include "bpf/sr/boundary.h"
#include "bpf/tc/endpoint.h"
#include "bpf/tc/mpls.h"

#define IPV4_MULTICAST 0xe

/*
 * Finds the IP packet under the labels, sets @c to it, and measures it. Both directions
 * count that.
 */
static __always_inline bool measure_labelled(struct packet *p, struct chain *c, struct flow *flow)
{
	c->off = ETH_HLEN;
	if (!skip_labels(p->ctx, false, c))
		return false;
	measure(p, c, 0, packet_len(p) - c->off, flow);
	return true;
}

/*
 * Sends a labelled packet to its function. This runs on the anchor, with the function's
 * label on top.
 */
static __noinline enum verdict mpls_function(struct packet *p, __u32 slot)
{
	const struct srpcc_function *f = bpf_map_lookup_elem(&functions, &slot);
	struct flow flow = {};
	struct chain c = {};
	enum visit visit;
	__u32 labels;

	if (!f || !packet_is(p, ETH_P_MPLS_UC) || !measure_labelled(p, &c, &flow))
		return drop(SRPCC_EV_MALFORMED);
	labels = c.off - ETH_HLEN;
	visit = plan_visit(f, slot, is_probe(p, c.off, c.proto), &flow);
	if (visit == VISIT_REFUSED)
		return VERDICT_DROP;
	if (visit == VISIT_SKIPPED) {
		if (!pop_labels(p, MPLS_HLEN, &c))
			return drop(SRPCC_EV_NO_BUFFER);
		return packet_to_peer(p);
	}
	if (flow.wire_len + (visit == VISIT_AWARE ? labels : 0) >
	    packet_device_mtu(p, f->out_ifindex))
		return drop(SRPCC_EV_TOO_BIG);
	if (visit == VISIT_AWARE)
		return send_to_function(p, f, slot, &flow);

	if (c.proto == IPPROTO_NONE)
		return drop(SRPCC_EV_UPPER_LAYER);
	if (must_be_last(f) && labels > MPLS_HLEN)
		return drop(SRPCC_EV_SEGMENTS_LEFT);
	if (!must_be_last(f) && (!save_labels(p->ctx, MPLS_HLEN, labels - MPLS_HLEN) ||
				 !proxy_remember(p->ctx, slot, c.off)))
		return drop(SRPCC_EV_MALFORMED);
	if (!pop_labels(p, labels, &c))
		return drop(SRPCC_EV_NO_BUFFER);
	return send_to_function(p, f, slot, &flow);
}

/* Whether @addr is in fe80::/10 or ff00::/8. */
static __always_inline bool is_link_scoped(const struct srpcc_addr *addr)
{
	return bpf_ntohl(addr->word[0]) >> 22 == 0xfe80 >> 6 ||
	       bpf_ntohl(addr->word[0]) >> 24 == 0xff;
}

/* Whether the packet is for the function's link or for our end of it, as neighbour discovery is. */
__noinline int stays_on_link(struct __sk_buff *skb, __u32 slot)
{
	const struct srpcc_function *f = bpf_map_lookup_elem(&functions, &slot);
	const struct packet p = { .ctx = skb };
	struct srpcc_addr ends[2] = {};
	__be32 ipv4;

	if (packet_is(&p, ETH_P_IP) &&
	    packet_load(&p, ETH_HLEN + __builtin_offsetof(struct iphdr, daddr), &ipv4,
			sizeof(ipv4))) {
		if (bpf_ntohl(ipv4) >> 28 == IPV4_MULTICAST || !~ipv4)
			return true;
		ends[1] = mapped(ipv4);
	} else if (!packet_is(&p, ETH_P_IPV6) ||
		   !packet_load(&p, ETH_HLEN + __builtin_offsetof(struct ipv6hdr, saddr), ends,
				sizeof(ends)) ||
		   is_link_scoped(&ends[0]) || is_link_scoped(&ends[1])) {
		return true;
	}
	for (int i = 0; f && i < SRPCC_FUNCTION_ADDRS; i++)
		if (same_words(&ends[1], &f->own[i], 4))
			return true;
	return false;
}

/* A function that understands SR may have moved to the next segment, or left that to us. */
static __noinline enum verdict back_from_aware(struct packet *p, const struct srpcc_function *f,
					       __u32 slot)
{
	struct chain c = { ETH_HLEN, packet_proto(p) };
	struct flow flow = {};
	__be32 top;

	if (packet_is(p, ETH_P_MPLS_UC)) {
		if (!measure_labelled(p, &c, &flow) || !packet_load(p, ETH_HLEN, &top, sizeof(top)))
			return drop(SRPCC_EV_MALFORMED);
		count_for_function(slot, SRPCC_TALLY_FROM, &flow);
		if (bpf_ntohl(top) >> MPLS_LABEL_SHIFT == f->label && !pop_labels(p, MPLS_HLEN, &c))
			return drop(SRPCC_EV_NO_BUFFER);
		return VERDICT_PASS;
	}
	if (stays_on_link(p->ctx, slot))
		return VERDICT_PASS;
	if (!f->label && packet_is(p, ETH_P_IPV6)) {
		c.off += sizeof(struct ipv6hdr);
		packet_load(p, ETH_HLEN + __builtin_offsetof(struct ipv6hdr, nexthdr), &c.proto, 1);
		skip_extensions(p, &c, false);
	}
	measure(p, &c, 0, packet_len(p) - c.off, &flow);
	count_for_function(slot, SRPCC_TALLY_FROM, &flow);
	return VERDICT_PASS;
}

static __always_inline bool path_ended_here(const struct srpcc_function *f, __u64 path)
{
	const __u32 generation = f->cache.generation;

	if (path == LATEST_PATH)
		return generation && !f->cache.headers[cache_index(generation)].len;
	return must_be_last(f) || path == PATH_ENDS_HERE;
}

static __always_inline enum verdict drop_unmatched(__u32 slot, const struct flow *flow)
{
	struct srpcc_proxy_function *function = bpf_map_lookup_elem(&proxies, &slot);

	if (function) {
		__sync_fetch_and_add(&function->unmatched.packets, flow->amount.packets);
		__sync_fetch_and_add(&function->unmatched.bytes, flow->amount.bytes);
	}
	return drop(SRPCC_EV_UNMATCHED);
}

/* This hook comes before the kernel takes off a short frame's padding. */
static __always_inline void trim_padding(struct packet *p, __u8 proto)
{
	const bool ipv4 = proto == IPPROTO_IPIP;
	const __u32 field = ipv4 ? __builtin_offsetof(struct iphdr, tot_len) :
				   __builtin_offsetof(struct ipv6hdr, payload_len);
	__be16 len;
	__u32 end;

	if (packet_len(p) > ETH_ZLEN || !packet_load(p, ETH_HLEN + field, &len, sizeof(len)))
		return;
	end = ETH_HLEN + (ipv4 ? 0 : sizeof(struct ipv6hdr)) + bpf_ntohs(len);
	if (end < packet_len(p))
		packet_trim(p, end);
}

static __noinline enum verdict back_from_proxied(struct packet *p, const struct srpcc_function *f,
						 __u32 slot, struct srpcc_addr *source)
{
	const struct chain inner = { ETH_HLEN, packet_proto(p) };
	__u64 path = NO_PATH;
	struct flow flow = {};

	if (packet_is(p, ETH_P_MPLS_UC))
		return drop(SRPCC_EV_BOUNDARY);
	if (stays_on_link(p->ctx, slot))
		return VERDICT_PASS;
	if (!read_flow(p->ctx, inner.off, inner.proto, &flow))
		return drop(SRPCC_EV_MALFORMED);
	trim_padding(p, inner.proto);
	measure(p, &inner, 0, packet_len(p) - ETH_HLEN, &flow);
	count_for_function(slot, SRPCC_TALLY_FROM, &flow);
	if (f->proxy == SRPCC_PROXY_DYNAMIC) {
		path = proxy_recall(p->ctx, slot);
		if (path == NO_PATH)
			return drop_unmatched(slot, &flow);
	}
	if (path_ended_here(f, path))
		return crosses_boundary(p) ? drop(SRPCC_EV_BOUNDARY) : VERDICT_PASS;
	*source = f->source;
	if (flow.hop_limit <= 1)
		return refuse(p, SRPCC_EV_HOP_LIMIT, PROBLEM_HOP_LIMIT, 0);
	if (!decrement_hops(p, ETH_HLEN, inner.proto, flow.hop_limit) || !proxy_write_path(p, path))
		return drop(SRPCC_EV_NO_BUFFER);
	return resume_path(p, f, slot);
}

/* Handles a packet that a function has sent back. VERDICT_AGAIN leaves it to our SIDs. */
__noinline int back_from_function(struct __sk_buff *skb, struct sequel *sequel)
{
	const __u32 ifindex = skb->ifindex, *slot = bpf_map_lookup_elem(&function_links, &ifindex);
	const struct srpcc_function *f = slot ? bpf_map_lookup_elem(&functions, slot) : NULL;
	struct packet p = { .ctx = skb };
	enum verdict verdict;

	if (!f || !sequel)
		return VERDICT_PASS;
	if (f->proxy)
		return hand_over(&p, sequel, back_from_proxied(&p, f, *slot, &sequel->source));
	verdict = back_from_aware(&p, f, *slot);
	return verdict == VERDICT_PASS && packet_is(&p, ETH_P_IPV6) ? VERDICT_AGAIN : verdict;
}

/*
 * Pushes the cached labels, or the one that leads into a static proxy's policy. This runs
 * on the anchor.
 */
static __noinline enum verdict relabel(struct packet *p, __u32 slot, bool again)
{
	const struct srpcc_function *f = bpf_map_lookup_elem(&functions, &slot);
	struct srpcc_list *labels = scratch_header();
	struct flow flow = {};

	/* eBPF cannot tell the offloads about labels. */
	if (packet_gso_size(p) && !again)
		return packet_resegment();
	if (!f || !labels || !read_flow(p->ctx, ETH_HLEN, packet_proto(p), &flow))
		return drop(SRPCC_EV_MALFORMED);
	if (f->has_policy) {
		labels->len = MPLS_HLEN;
		*(__be32 *)labels->header =
			bpf_htonl(SRPCC_LABEL_STEERED << MPLS_LABEL_SHIFT | MPLS_BOTTOM);
	} else if (!proxy_load_header(p->ctx, slot)) {
		return drop(SRPCC_EV_NO_PATH);
	}
	if (!push_labels(p->ctx, flow.hop_limit))
		return drop(SRPCC_EV_NO_BUFFER);
	if (f->has_policy)
		return packet_to_anchor(p, SRPCC_JOB_POLICY, f->policy);
	return packet_to_stack(p);
}

#endif
