/* SPDX-License-Identifier: GPL-2.0 */
/* Reading and editing a label stack (RFC 3032). */
#ifndef BPF_TC_LABELS_H
#define BPF_TC_LABELS_H

#include "bpf/lib/parse.h"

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

/* Removes the first @len octets of the labels that lead to @c. */
static __always_inline bool pop_labels(struct packet *p, __u32 len, const struct chain *c)
{
	const __u16 payload = c->proto == IPPROTO_IPIP ? ETH_P_IP : ETH_P_IPV6;

	return packet_pop_labels(p, len, ETH_HLEN + len < c->off ? ETH_P_MPLS_UC : payload);
}

/* Copies @len octets of labels, after the first @skip and less their TTLs, into the scratch header. */
__noinline int save_labels(struct __sk_buff *skb, __u32 skip, __u32 len)
{
	const struct packet p = { .ctx = skb };
	struct srpcc_list *seen = scratch_header();

	if (!seen)
		return false;
	for (__u32 off = 0; off < MAX_LABELS * MPLS_HLEN && off < len; off += MPLS_HLEN) {
		packet_load(&p, ETH_HLEN + skip + off, seen->header + off, MPLS_HLEN);
		seen->header[off + MPLS_HLEN - 1] = 0;
	}
	seen->len = len;
	return true;
}

/* Pushes the labels of the scratch header, with the packet's own TTL as the kernel would. */
__noinline int push_labels(struct __sk_buff *skb, __u32 ttl)
{
	struct srpcc_list *labels = scratch_header();
	struct packet p = { .ctx = skb };
	__u64 len;

	if (!labels)
		return false;
	for (__u32 off = MPLS_HLEN - 1; off < MAX_LABELS * MPLS_HLEN; off += MPLS_HLEN)
		labels->header[off] = ttl;
	len = bounded_len(labels->len, MPLS_HLEN, MAX_LABELS * MPLS_HLEN);
	if (!labels->len)
		return false;
	return packet_push_labels(&p, labels->header, len);
}

#endif
