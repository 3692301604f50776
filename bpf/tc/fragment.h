/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Outer fragments (RFC 2473 section 7.1). No IPv6 host sends less than 1280 octets when it
 * is asked to. So where a header leaves less, the head-end sends such a packet as two
 * fragments, and the egress joins them. No other fragments are reassembled.
 */
#ifndef BPF_TC_FRAGMENT_H
#define BPF_TC_FRAGMENT_H

#include "bpf/sr/list.h"

#define FIRST_PART (SRPCC_IPV6_MIN_MTU / 2)
#define MORE_FRAGMENTS 1
#define HOLD_NS 1000000000ULL
#define MAX_HELD sizeof(((struct srpcc_fragment *)0)->packet)
#define OUTER_CE 0x30 /* in the second octet of an IPv6 header */

struct fragment_header {
	__u8 nexthdr;
	__u8 reserved;
	__be16 offset; /* with MORE_FRAGMENTS */
	__be32 id;
};

static __always_inline bool may_fragment(const struct packet *p, const struct flow *flow)
{
	return packet_is(p, ETH_P_IPV6) && flow->wire_len <= SRPCC_IPV6_MIN_MTU &&
	       flow->wire_len > FIRST_PART;
}

static __always_inline bool write_fragment(struct packet *p, const struct srpcc_list *list,
					   struct flow *flow, __u32 len,
					   const struct fragment_header *header)
{
	flow->len = sizeof(*header) + len;
	return write_outer(p, list, flow, IPPROTO_FRAGMENT) &&
	       packet_store(p, ETH_HLEN + list->len, header, sizeof(*header));
}

/* Imposes the header of @list. With @again, the packet has been through packet_resegment(). */
__noinline int send_fragments(struct __sk_buff *skb, const struct srpcc_list *list,
			      struct flow *flow, __u32 counter, __u32 again)
{
	struct fragment_header header = { IPPROTO_IPV6, .offset = bpf_htons(MORE_FRAGMENTS),
					  .id = bpf_get_prandom_u32() };
	struct packet p = { .ctx = skb };
	const __u32 rest = packet_len(&p) - ETH_HLEN - FIRST_PART;

	if (!again)
		return packet_resegment();
	if (!list || !flow || packet_push(&p, list->len + sizeof(header)))
		return drop(SRPCC_EV_NO_BUFFER);
	count_sent(counter, list->counter, flow);
	if (!write_fragment(&p, list, flow, FIRST_PART, &header) ||
	    !packet_clone_for(&p, SRPCC_JOB_FRAGMENT))
		return drop_damaged();
	header.offset = bpf_htons(FIRST_PART);
	if (packet_push(&p, -FIRST_PART) || !write_fragment(&p, list, flow, rest, &header))
		return drop_damaged();
	return packet_to_anchor(&p, SRPCC_JOB_FRAGMENT, 0);
}

/*
 * The first fragment still has the second's part behind it. If the offloads know the packet as
 * a tunnel's, only the stack can cut that off.
 */
static __noinline enum verdict send_fragment(struct packet *p)
{
	struct bpf_fib_lookup fib = {};
	__be16 len;

	if (!packet_load(p, ETH_HLEN + __builtin_offsetof(struct ipv6hdr, payload_len), &len,
			 sizeof(len)) ||
	    !packet_trim(p, ETH_HLEN + sizeof(struct ipv6hdr) + bpf_ntohs(len)) ||
	    !route_own(p, &fib))
		return packet_to_stack(p);
	return packet_send(fib.ifindex, fib.family, fib.ipv6_dst);
}

/* Whether the @len octets at @off are a large part of an IPv6 packet that may_fragment() takes. */
static __always_inline bool is_first_part(const struct packet *p, __u32 off, __u32 len)
{
	__be16 payload_len;
	__u32 whole;

	if (!packet_load(p, off + __builtin_offsetof(struct ipv6hdr, payload_len), &payload_len,
			 sizeof(payload_len)))
		return false;
	whole = sizeof(struct ipv6hdr) + bpf_ntohs(payload_len);
	return len >= FIRST_PART && len < whole && whole <= SRPCC_IPV6_MIN_MTU;
}

/* Keeps the @header_len octets before the fragment header, and the @len after it. */
static __always_inline bool hold(const struct packet *p, struct srpcc_fragment *held,
				 __u32 header_len, __u32 len)
{
	const __u32 off = ETH_HLEN + header_len + sizeof(struct fragment_header);
	struct ipv6hdr *ip6 = (struct ipv6hdr *)held->packet;
	struct srh *srh = (struct srh *)(ip6 + 1);
	const __u64 size = bounded_len(header_len, 1, SRPCC_MAX_HEADER);

	if (header_len > SRPCC_MAX_HEADER || !is_first_part(p, off, len))
		return false;
	if (held->expires_ns)
		count_event(SRPCC_EV_FRAGMENT, 1);
	held->expires_ns = 0;
	if (!packet_load(p, ETH_HLEN, held->packet, size) ||
	    !packet_load(p, off, held->packet + size, bounded_len(len, 1, SRPCC_IPV6_MIN_MTU)))
		return false;
	if (ip6->nexthdr == IPPROTO_FRAGMENT)
		ip6->nexthdr = IPPROTO_IPV6;
	else if (ip6->nexthdr == IPPROTO_ROUTING && srh->nexthdr == IPPROTO_FRAGMENT)
		srh->nexthdr = IPPROTO_IPV6;
	else
		return false;
	held->header_len = header_len;
	held->len = header_len + len;
	held->expires_ns = bpf_ktime_get_ns() + HOLD_NS;
	return true;
}

/* Puts what is held in place of the @header_len octets that come before the last @len. */
static __always_inline bool join(struct packet *p, struct srpcc_fragment *held,
				 const struct ipv6hdr *own, __u32 header_len, __u32 len)
{
	struct ipv6hdr *ip6 = (struct ipv6hdr *)held->packet;

	if (bpf_ktime_get_ns() > held->expires_ns || !same_words(&ip6->saddr, &own->saddr, 8))
		return false;
	held->expires_ns = 0;
	ip6->payload_len = bpf_htons(held->len - sizeof(*ip6) + len);
	/* RFC 3168 section 5.3 */
	if ((own->flow_lbl[0] & OUTER_CE) == OUTER_CE)
		ip6->flow_lbl[0] |= OUTER_CE;
	return !packet_push(p, held->len - header_len) &&
	       packet_edit(p, ETH_HLEN, held->packet, bounded_len(held->len, 1, MAX_HELD));
}

/*
 * Takes the packet whose fragment header is at @off. Both fragments have one flow label, so
 * they come in order and to one CPU. The joined packet is received again, by the same device.
 */
__noinline int reassemble(struct __sk_buff *skb, __u32 off)
{
	struct packet p = { .ctx = skb };
	struct fragment_header header;
	const __u32 header_len = off - ETH_HLEN;
	struct srpcc_fragment *held;
	struct ipv6hdr ip6;
	__u32 key, len;

	if (!packet_load(&p, ETH_HLEN, &ip6, sizeof(ip6)) ||
	    !packet_load(&p, off, &header, sizeof(header)))
		return drop(SRPCC_EV_FRAGMENT);
	key = bpf_ntohl(header.id) % SRPCC_HELD_FRAGMENTS;
	held = bpf_map_lookup_elem(&fragments, &key);
	len = sizeof(ip6) + bpf_ntohs(ip6.payload_len) - header_len - sizeof(header);
	if (!held || header.nexthdr != IPPROTO_IPV6 || len > SRPCC_IPV6_MIN_MTU)
		return drop(SRPCC_EV_FRAGMENT);

	if (header.offset == bpf_htons(MORE_FRAGMENTS)) {
		if (!hold(&p, held, header_len, len))
			return drop(SRPCC_EV_FRAGMENT);
		held->id = header.id;
		return VERDICT_TAKEN;
	}
	if (header.id != held->id || header.offset & bpf_htons(MORE_FRAGMENTS) ||
	    (bpf_ntohs(header.offset) & FRAGMENT_OFFSET) != held->len - held->header_len ||
	    !join(&p, held, &ip6, header_len + sizeof(header), len))
		return drop(SRPCC_EV_FRAGMENT);
	return packet_receive_again(&p);
}

#endif
