/* SPDX-License-Identifier: GPL-2.0 */
/*
 * SR-MPLS is the kernel's to forward. Its frames pass through the anchor only
 * to have a segment list chosen and to be counted.
 */
#ifndef BPF_TC_MPLS_H
#define BPF_TC_MPLS_H

#include "bpf/tc/headend.h"
#include "bpf/tc/labels.h"
#include "bpf/tc/stamp.h"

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
