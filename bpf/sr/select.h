/* SPDX-License-Identifier: GPL-2.0 */
/* The egress of 1+1: of two Path Segments that carry the same traffic, one is forwarded. */
#ifndef BPF_SR_SELECT_H
#define BPF_SR_SELECT_H

#include "bpf/lib/packet.h"

/*
 * Whether the copies on @side have stopped. Silence alone proves nothing after a pause in
 * the traffic, when either copy may come first. So it starts a second wait, which any
 * packet of @side ends.
 */
static __always_inline bool has_stopped(struct srpcc_selector *s, const __u32 side, __u64 now)
{
	const __u64 since = s->missed_since[side];

	if (s->seen[side] + s->skew_ns >= now)
		return false;
	if (!since)
		s->missed_since[side] = now;
	return since && since + s->skew_ns < now;
}

/* Notes a packet of @side, and selects that side if its time has come. True if it is selected. */
static __always_inline bool note_arrival(struct srpcc_selector *s, const __u32 side)
{
	const __u64 now = bpf_ktime_get_ns();
	bool takes_over;

	s->seen[side] = now;
	s->missed_since[side] = 0;
	takes_over = has_stopped(s, !side, now);
	if (side == SRPCC_PRIMARY)
		takes_over |= now > s->primary_lost && now - s->primary_lost > s->revert_ns;
	else if (takes_over)
		s->primary_lost = now;
	if (takes_over && __sync_lock_test_and_set(&s->selected, side) != side)
		__sync_fetch_and_add(&s->switches, 1);
	return s->selected == side;
}

/* False if the packet is the copy that is not wanted. */
SUBPROGRAM int is_selected(const struct srpcc_addr *psid)
{
	const struct srpcc_addr *primary;
	struct srpcc_selector *s;
	struct srpcc_addr key;

	if (!psid)
		return true;
	key = *psid;
	s = bpf_map_lookup_elem(&selectors, &key);
	if (s)
		return note_arrival(s, SRPCC_PRIMARY);
	primary = bpf_map_lookup_elem(&secondaries, &key);
	if (!primary)
		return true;
	s = bpf_map_lookup_elem(&selectors, primary);
	if (!s)
		return true;
	return note_arrival(s, SRPCC_BACKUP);
}

#endif
