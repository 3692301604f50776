/* SPDX-License-Identifier: GPL-2.0 */
/* What the outer header's ECN field means for the packet inside (RFC 6040 section 4.2). */
#ifndef BPF_SR_ECN_H
#define BPF_SR_ECN_H

#include "bpf/sr/outer.h"

#define ECN_MASK 3

enum ecn {
	ECN_NOT_ECT,
	ECN_ECT_1,
	ECN_ECT_0,
	ECN_CE,
};

enum ecn_action {
	ECN_KEEP,
	ECN_SET_ECT_1,
	ECN_SET_CE,
	ECN_DROP,
};

/* Figure 4. The outer header must still be on the packet. */
static __always_inline enum ecn_action ecn_action(const struct packet *p, const struct outer *o)
{
	const enum ecn outer = ipv6_tclass(&o->ip6) & ECN_MASK;
	__u8 head[2] = {};
	enum ecn inner;

	if (outer != ECN_CE && outer != ECN_ECT_1)
		return ECN_KEEP;
	packet_load(p, o->upper.off, head, sizeof(head));
	inner = tclass_of(head, o->upper.proto == IPPROTO_IPIP) & ECN_MASK;
	if (outer == ECN_ECT_1)
		return inner == ECN_ECT_0 ? ECN_SET_ECT_1 : ECN_KEEP;
	if (inner == ECN_NOT_ECT)
		return ECN_DROP;
	return inner == ECN_CE ? ECN_KEEP : ECN_SET_CE;
}

#endif
