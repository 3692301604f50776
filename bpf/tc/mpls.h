/* SPDX-License-Identifier: GPL-2.0 */
/*
 * SR-MPLS is the kernel's to forward. Its frames pass through the anchor only
 * to have a segment list chosen and to be counted.
 */
#ifndef BPF_TC_MPLS_H
#define BPF_TC_MPLS_H

#include "bpf/tc/headend.h"
#include "bpf/tc/stamp.h"

#define MPLS_HLEN 4
#define MPLS_LABEL_SHIFT 12
#define MPLS_TC_SHIFT 9
#define MPLS_TC 0xe00
#define MPLS_BOTTOM 0x100
#define MPLS_TTL 0xff
#define MAX_LABELS 32

/*
 * Moves @c past the labels at @c->off, to what they carry. With @bottom, no label is left
 * to skip.
 */
__noinline int skip_labels(struct __sk_buff *skb, __u32 bottom, struct chain *c)
{
	const struct packet p = { .ctx = skb };
	__be32 entry;
	__u8 version;

	if (!c)
		return false;
	for (int i = 0; i < MAX_LABELS && !bottom; i++) {
		if (!packet_load(&p, c->off, &entry, sizeof(entry)))
			return false;
		bottom = entry & bpf_htonl(MPLS_BOTTOM);
		c->off += MPLS_HLEN;
	}
	if (!bottom || !packet_load(&p, c->off, &version, 1))
		return false;
	if (version >> 4 == 4)
		c->proto = IPPROTO_IPIP;
	else if (version >> 4 == 6)
		c->proto = IPPROTO_IPV6;
	else
		c->proto = IPPROTO_NONE;
	return true;
}

/* Sizes and hashes all that follows @off. */
static __always_inline bool read_payload(struct packet *p, __u32 off, bool bottom, struct chain *c,
					 struct flow *flow)
{
	c->off = off;
	if (!skip_labels(p->ctx, bottom, c))
		return false;
	if (c->proto != IPPROTO_NONE)
		read_flow(p->ctx, c->off, c->proto, flow);
	measure(p, c, c->off - off, packet_len(p) - off, flow);
	return true;
}

/* Replaces the top label with that of one of the policy's lists. */
static __noinline enum verdict mpls_headend(struct packet *p, __u32 slot)
{
	const struct srpcc_list *list;
	struct flow flow = {};
	struct chain c = {};
	__u32 entry, label;
	__be32 top;

	if (!packet_load(p, ETH_HLEN, &top, sizeof(top)))
		return drop(SRPCC_EV_MALFORMED);
	entry = bpf_ntohl(top);
	if (!read_payload(p, ETH_HLEN + MPLS_HLEN, entry & MPLS_BOTTOM, &c, &flow))
		return drop(SRPCC_EV_MALFORMED);
	list = list_for(policy_range(slot, true), flow.hash, packet_iif(p));
	if (!list)
		return VERDICT_DROP;
	if (flow.wire_len + list->len > list->mtu)
		return drop(SRPCC_EV_TOO_BIG);

	label = list->label[SRPCC_PAYLOAD_MPLS];
	if (entry >> MPLS_LABEL_SHIFT == SRPCC_LABEL_STEERED) {
		if (c.proto == IPPROTO_IPIP)
			label = list->label[SRPCC_PAYLOAD_IPV4];
		else
			label = list->label[SRPCC_PAYLOAD_IPV6];
	}
	/* The second pass through the kernel is not a hop. */
	if ((entry & MPLS_TTL) != MPLS_TTL)
		entry++;
	top = bpf_htonl(label << MPLS_LABEL_SHIFT | (entry & ((1 << MPLS_LABEL_SHIFT) - 1)));
	if (!packet_store(p, ETH_HLEN, &top, sizeof(top)))
		return drop(SRPCC_EV_NO_BUFFER);
	count_sent(slot, list->counter, &flow);
	return packet_to_peer(p);
}

/*
 * The kernel writes TC 0 into every label that it pushes, so this is done as the frame leaves.
 * The TC is the precedence of the IP packet.
 */
static __noinline void set_traffic_class(struct packet *p)
{
	struct chain c = { ETH_HLEN };
	__u8 head[2], tclass;
	__be32 entry;

	if (!skip_labels(p->ctx, false, &c) || c.proto == IPPROTO_NONE ||
	    !packet_load(p, c.off, head, sizeof(head)))
		return;
	tclass = tclass_of(head, c.proto == IPPROTO_IPIP);
	if (!(tclass >> 5))
		return;
	for (__u32 off = ETH_HLEN; off < ETH_HLEN + MAX_LABELS * MPLS_HLEN && off < c.off;
	     off += MPLS_HLEN) {
		if (!packet_load(p, off, &entry, sizeof(entry)) || entry & bpf_htonl(MPLS_TC))
			continue;
		entry |= bpf_htonl(tclass >> 5 << MPLS_TC_SHIFT);
		packet_store(p, off, &entry, sizeof(entry));
	}
}

/* Counts a packet whose Path Segment @label the kernel has just popped (RFC 9545 section 2). */
static __noinline enum verdict mpls_psid(struct packet *p, __u32 label)
{
	const struct srpcc_addr key = { { SRPCC_LABEL_PREFIX, 0, 0, bpf_htonl(label) } };
	enum verdict verdict = VERDICT_PASS;
	struct flow flow = {};
	struct chain c = {};

	if (!read_payload(p, ETH_HLEN, !packet_is(p, ETH_P_MPLS_UC), &c, &flow))
		return drop(SRPCC_EV_MALFORMED);
	if (config.psid_mode == SRPCC_PSID_OFF)
		return packet_to_peer(p);
	if (is_probe(p, c.off, c.proto))
		verdict = take_probe(p->ctx, c.off, c.proto, &key);
	else
		count(&psids, &key, &flow.amount);
	if (verdict != VERDICT_PASS)
		return verdict;
	return packet_to_peer(p);
}

#endif
