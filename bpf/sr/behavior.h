/* SPDX-License-Identifier: GPL-2.0 */
/* The checks and steps of RFC 8986 section 4. A check that fails has counted the drop. */
#ifndef BPF_SR_BEHAVIOR_H
#define BPF_SR_BEHAVIOR_H

#include "bpf/sr/flavor.h"
#include "bpf/sr/probe.h"
#include "bpf/sr/psid.h"

#define LEFT_FIELD __builtin_offsetof(struct srh, segments_left)

static __always_inline enum verdict bad_field(struct packet *p, const struct outer *o,
					      enum srpcc_event reason, __u32 field)
{
	return refuse(p, reason, PROBLEM_FIELD, o->srh_off - ETH_HLEN + field);
}

/* Section 4.1.1: no upper layer is allowed but the ones a behaviour decapsulates. */
static __always_inline enum verdict bad_upper_layer(struct packet *p, const struct outer *o)
{
	if (o->upper.proto == IPPROTO_FRAGMENT) {
		defer(p, PROBLEM_FRAGMENT, o->upper.off);
		return VERDICT_REFUSED;
	}
	return refuse(p, SRPCC_EV_UPPER_LAYER, PROBLEM_UPPER_LAYER, o->upper.off - ETH_HLEN);
}

static __always_inline bool decrement_hop_limit(struct packet *p, __u32 off, __u8 hop_limit)
{
	hop_limit--;
	return packet_store(p, off + __builtin_offsetof(struct ipv6hdr, hop_limit), &hop_limit, 1);
}

static __always_inline bool decrement_ttl(struct packet *p, __u32 header)
{
	const __u32 off = header + __builtin_offsetof(struct iphdr, ttl);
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

/*
 * Decrements the TTL or hop limit of the packet at @off. @proto names its family, as in a
 * tunnel.
 */
static __always_inline bool decrement_hops(struct packet *p, __u32 off, __u8 proto, __u8 hop_limit)
{
	if (proto == IPPROTO_IPIP)
		return decrement_ttl(p, off);
	return decrement_hop_limit(p, off, hop_limit);
}

static __always_inline bool accepts(enum srpcc_action action, __u8 proto)
{
	if (proto == IPPROTO_IPIP)
		return action != SRPCC_END_DX6 && action != SRPCC_END_DT6;
	return proto == IPPROTO_IPV6 && action != SRPCC_END_DX4 && action != SRPCC_END_DT4;
}

static __always_inline bool read_for_sid(struct packet *p, struct outer *o)
{
	if (!read_outer(p->ctx, o)) {
		drop(SRPCC_EV_MALFORMED);
		return false;
	}
	/* An unknown routing header is an error only with segments left (RFC 8200 section 4.4). */
	if (o->srh.segments_left && o->srh.type != SRH_ROUTING_TYPE) {
		bad_field(p, o, SRPCC_EV_BAD_SRH, __builtin_offsetof(struct srh, type));
		return false;
	}
	return true;
}

/* Checks that the packet may go on, and reads its @next segment (section 4.1, S02 to S11). */
static __always_inline bool has_next(struct packet *p, const struct outer *o,
				     struct srpcc_addr *next)
{
	const __u8 left = o->srh.segments_left - 1;

	if (!o->srh.segments_left && !shifts(o))
		bad_upper_layer(p, o);
	else if (o->ip6.hop_limit <= 1)
		refuse(p, SRPCC_EV_HOP_LIMIT, PROBLEM_HOP_LIMIT, 0);
	else if (shifts(o))
		return FOR_HOOK(shift_csids)(outer_dst(o), o->shape.block, o->shape.len, next);
	else if (!srh_is_consistent(&o->srh))
		bad_field(p, o, SRPCC_EV_BAD_SRH, LEFT_FIELD);
	else if (has_psid(o) && config.psid_mode != SRPCC_PSID_OFF && left == o->srh.last_entry)
		drop(SRPCC_EV_PSID_DESTINATION);
	else if (!read_segment(p, o, left, next))
		drop(SRPCC_EV_MALFORMED);
	else
		return true;
	return false;
}

/* Makes @next the destination, and updates the SRH (section 4.1, S13 and S14). */
static __always_inline bool advance_segment(struct packet *p, const struct outer *o,
					    const struct srpcc_addr *next)
{
	const __u8 left = o->srh.segments_left - 1;

	if (!packet_edit(p, ETH_HLEN + __builtin_offsetof(struct ipv6hdr, daddr), next,
			 sizeof(*next)))
		return false;
	if (pops_penultimate(o))
		return FOR_HOOK(pop_srh)(p->ctx, o);
	return shifts(o) || packet_edit(p, o->srh_off + LEFT_FIELD, &left, 1);
}

/* Whether the destination may be an address of this node, which a SID must then leave alone. */
static __always_inline bool may_be_for_address(const struct outer *o)
{
	return o->shape.flavors & FLAVOR_ODD_ARGUMENT ||
	       (!o->srh.segments_left && !accepts(SRPCC_END_DT46, o->upper.proto));
}

/* Makes the checks of sections 4.4 to 4.8. A probe passes, whichever family the SID is for. */
static __always_inline bool may_decapsulate(struct packet *p, const struct outer *o,
					    const struct srpcc_sid *sid, const struct flow *flow)
{
	const bool ipv4 = o->upper.proto == IPPROTO_IPIP;

	if (o->srh.segments_left)
		bad_field(p, o, SRPCC_EV_SEGMENTS_LEFT, LEFT_FIELD);
	else if (has_psid(o) && !srh_is_consistent(&o->srh))
		bad_field(p, o, SRPCC_EV_BAD_SRH, LEFT_FIELD);
	else if (!accepts(sid->action, o->upper.proto) &&
		 !(psid_applies(o) && is_probe(p, o->upper.off, o->upper.proto)))
		bad_upper_layer(p, o);
	else if (flow->len < (ipv4 ? sizeof(struct iphdr) : sizeof(struct ipv6hdr)))
		drop(SRPCC_EV_MALFORMED);
	else
		return true;
	return false;
}

#endif
