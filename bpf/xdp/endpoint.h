/* SPDX-License-Identifier: GPL-2.0 */
/* Our SIDs at an XDP hook. Service functions and binding SIDs are left to tc. */
#ifndef BPF_XDP_ENDPOINT_H
#define BPF_XDP_ENDPOINT_H

#include "bpf/xdp/onward.h"

#define NOT_A_SID (-1)

/* These two are not inlined, so that the stack holds the variables of only one at a time. */
static __noinline enum verdict serve_next(struct packet *p, const struct outer *o,
					  const struct srpcc_sid *sid, const struct flow *flow)
{
	struct onward onward = {};

	return end_next(p, o, sid, flow, &onward);
}

static __noinline enum verdict serve_decap(struct packet *p, const struct outer *o,
					   const struct srpcc_sid *sid, struct flow *flow)
{
	struct onward onward = {};

	return end_decap(p, o, sid, flow, &onward);
}

static __always_inline bool may_be_for_sid(const struct packet *p)
{
	const struct ipv6hdr *ip6 = packet_at(p, ETH_HLEN, sizeof(*ip6));

	return ip6 && packet_is(p, ETH_P_IPV6) && may_be_sid(ip6->daddr.s6_addr32[0]);
}

static __always_inline enum verdict serve(struct packet *p, struct outer *o,
					  const struct srpcc_sid *entry)
{
	const struct srpcc_sid sid = *entry;
	struct flow flow = {};

	if (sid.action > SRPCC_END_DT46 || o->ip6.nexthdr == IPPROTO_HOPOPTS)
		return VERDICT_PASS;
	if (!read_for_sid(p, o) || o->end != packet_len(p) || has_misplaced_psid(p, o) ||
	    (o->shape.len && may_be_for_address(o)))
		return VERDICT_PASS;
	measure_inner(p, o, &flow);
	if (goes_on(o, sid.action))
		return serve_next(p, o, &sid, &flow);
	return serve_decap(p, o, &sid, &flow);
}

/* Returns a verdict, or NOT_A_SID. */
__noinline int xdp_endpoint(struct xdp_md *ctx)
{
	struct packet p = { .ctx = ctx };
	const struct srpcc_sid *entry;
	struct outer o = {};

	if (!packet_load(&p, ETH_HLEN, &o.ip6, sizeof(o.ip6)))
		return NOT_A_SID;
	entry = find_destination(&o);
	return entry ? serve(&p, &o, entry) : NOT_A_SID;
}

#endif
