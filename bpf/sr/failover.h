/* SPDX-License-Identifier: GPL-2.0 */
/* Steering by BFD's deadlines (draft-chen-pce-sr-ingress-protection-01 section 4). */
#ifndef BPF_SR_FAILOVER_H
#define BPF_SR_FAILOVER_H

#include "bpf/lib/parse.h"

/* Whether the deadline of @peer has passed, or will within @lead nanoseconds. */
static __always_inline bool is_overdue(const volatile struct srpcc_peer *peer, __u64 lead)
{
	const __u64 deadline = peer->deadline;

	return deadline != SRPCC_UNWATCHED && deadline < bpf_ktime_get_ns() + lead;
}

/* Whether the primary's last packet tells this node to use the backup (RFC 5880 section 6.8.17). */
static __always_inline bool is_signalled(const volatile struct srpcc_liveness *live, bool is_source)
{
	const __u8 diag = live->diag;

	return diag == BFD_DIAG_CONCATENATED ||
	       (diag == BFD_DIAG_REVERSE_CONCATENATED && !is_source);
}

/* failover_decide() in the agent reaches the same answer, and adds the going back. */
SUBPROGRAM int failover_side(__u32 slot)
{
	const volatile struct srpcc_failover *f = bpf_map_lookup_elem(&failovers, &slot);
	const volatile struct srpcc_liveness *live;
	const volatile struct srpcc_peer *peer;
	bool is_source;
	__u64 watch;

	if (!f)
		return SRPCC_PRIMARY;
	is_source = f->sides[SRPCC_PRIMARY].family;
	if (is_source && !f->sides[SRPCC_BACKUP].ifindex)
		return SRPCC_PRIMARY;
	if (is_source && !f->sides[SRPCC_PRIMARY].ifindex)
		return SRPCC_BACKUP;

	watch = f->watch;
	slot = SRPCC_WATCH_SLOT(watch);
	peer = bpf_map_lookup_elem(&peers, &slot);
	live = bpf_map_lookup_elem(&liveness, &slot);
	if (!peer || !live || is_overdue(peer, is_source ? 0 : live->lead))
		return SRPCC_BACKUP;
	if (watch & SRPCC_WATCH_LOST && !live->heard)
		return SRPCC_BACKUP;
	if (!SRPCC_WATCH_HELD(watch) && !(watch & SRPCC_WATCH_ASKED) &&
	    peer->failures == SRPCC_WATCH_FORGIVEN(watch) && !is_signalled(live, is_source))
		return SRPCC_PRIMARY;

	/* The primary lives, so it takes the traffic after all if the backup has failed. */
	slot = f->backup_peer;
	peer = bpf_map_lookup_elem(&peers, &slot);
	return peer && is_overdue(peer, 0) ? SRPCC_PRIMARY : SRPCC_BACKUP;
}

/* Returns the neighbour to which a source sends now. */
static __always_inline struct srpcc_adjacency failover_adjacency(const struct srpcc_failover *f,
								 __u32 slot)
{
	return f->sides[bounded_index(failover_side(slot), SRPCC_SIDES)];
}

/* At a backup ingress: whether the primary lives, so that @range is to import nothing. */
static __always_inline bool stands_by(__u64 range)
{
	return SRPCC_RUN_GATE(range) && failover_side(SRPCC_RUN_GATE(range)) == SRPCC_PRIMARY;
}

#endif
