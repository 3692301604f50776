/* SPDX-License-Identifier: GPL-2.0 */
/* End.PSID: counting by Path Segment (draft-ietf-spring-srv6-path-segment-03). */
#ifndef BPF_SR_PSID_H
#define BPF_SR_PSID_H

#include "bpf/sr/outer.h"
#include "bpf/sr/probe.h"
#include "bpf/sr/select.h"

static __always_inline bool carries_psid(const struct outer *o)
{
	return config.psid_mode != SRPCC_PSID_OFF && has_psid(o) && srh_is_consistent(&o->srh) &&
	       o->upper.proto != IPPROTO_FRAGMENT;
}

/* Section 4.1: whether the P-flag of this packet is to be acted on here. */
static __always_inline bool psid_applies(const struct outer *o)
{
	return carries_psid(o) && (config.psid_mode == SRPCC_PSID_TRANSIT || !o->srh.segments_left);
}

enum psid_use {
	PSID_UNUSED, /* the packet has no Path Segment, or this node does not act on it */
	PSID_TRAFFIC,
	PSID_PROBE, /* probes are not counted */
};

static __always_inline enum psid_use read_any_psid(const struct packet *p, const struct outer *o,
						   struct srpcc_addr *psid)
{
	if (!read_segment(p, o, o->srh.last_entry, psid))
		return PSID_UNUSED;
	return is_probe(p, o->upper.off, o->upper.proto) ? PSID_PROBE : PSID_TRAFFIC;
}

/* Reads the Path Segment into @psid, if this node is to act on it. */
static __always_inline enum psid_use read_psid(const struct packet *p, const struct outer *o,
					       struct srpcc_addr *psid)
{
	return psid_applies(o) ? read_any_psid(p, o, psid) : PSID_UNUSED;
}

/* Whether the entry at @off is one of our Path Segments, or else the optional @psid. */
__noinline int FOR_HOOK(is_psid_at)(context_t *ctx, __u32 off, const struct srpcc_addr *psid)
{
	const struct packet p = { .ctx = ctx };
	const struct srpcc_sid *own;
	struct srpcc_addr entry = {};

	if (!packet_load(&p, off, &entry, sizeof(entry)))
		return false;
	if (psid && same_words(&entry, psid, 4))
		return true;
	own = find_sid(&entry);
	return own && own->action == SRPCC_END_PSID;
}

/* Looks at each entry but the last, and but the active segment, which has been looked up. */
__noinline int FOR_HOOK(finds_misplaced_psid)(context_t *ctx, const struct outer *o)
{
	const struct packet p = { .ctx = ctx };
	struct srpcc_addr psid = {};
	__u32 left, end, off;
	bool flagged;

	if (!o)
		return false;
	flagged = has_psid(o) && config.psid_mode != SRPCC_PSID_OFF &&
		  read_segment(&p, o, o->srh.last_entry, &psid);
	/* In a reduced SRH, the last entry may be the next destination. */
	left = o->srh.segments_left;
	end = left > o->srh.last_entry ? left : o->srh.last_entry;
	off = o->srh_off + sizeof(o->srh);
	for (__u32 i = 0; i < SRH_MAX_ENTRIES; i++, off += sizeof(psid)) {
		if (i >= unbounded(end))
			break;
		if (i != unbounded(left) && FOR_HOOK(is_psid_at)(ctx, off, flagged ? &psid : NULL))
			return true;
	}
	return false;
}

/* Section 6: a Path Segment anywhere but last is an error. */
static __always_inline bool has_misplaced_psid(const struct packet *p, const struct outer *o)
{
	if (o->srh.type != SRH_ROUTING_TYPE ||
	    (!has_psid(o) && !(egress.features & SRPCC_HAS_PSIDS)))
		return false;
	/* A lone SID and its Path Segment leave nothing to look at. */
	if (!o->srh.segments_left && o->srh.last_entry < 2)
		return false;
	return srh_is_consistent(&o->srh) && FOR_HOOK(finds_misplaced_psid)(p->ctx, o);
}

/* Counts the packet. False if this is its @last node, and it is the unwanted copy of a 1+1 pair. */
static __always_inline bool count_psid(const struct srpcc_addr *psid, const struct flow *flow,
				       bool last)
{
	if (!count(&psids, psid, &flow->amount))
		count_event(SRPCC_EV_UNKNOWN_PSID, flow->amount.packets);
	if (!last || !egress.selectors || is_selected(psid))
		return true;
	count_event(SRPCC_EV_DUPLICATE, flow->amount.packets);
	return false;
}

#endif
