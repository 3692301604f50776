/* SPDX-License-Identifier: GPL-2.0 */
/* Steering by BFD's deadlines (draft-chen-pce-sr-ingress-protection-01 section 4). */
#ifndef BPF_FAILOVER_H
#define BPF_FAILOVER_H

#include "bpf/parse.h"

static __always_inline bool is_overdue(const volatile struct srpcc_peer *peer)
{
	const __u64 deadline = peer->deadline;

	return deadline != SRPCC_UNWATCHED && deadline < bpf_ktime_get_ns();
}

/* Global, so that its branches do not multiply those of its callers in the verifier. */
__noinline int failover_side(__u32 slot)
{
	const volatile struct srpcc_failover *f = bpf_map_lookup_elem(&failovers, &slot);
	const volatile struct srpcc_peer *peer;
	__u64 watch;

	if (!f || (f->sides[SRPCC_BACKUP].family && !f->sides[SRPCC_BACKUP].ifindex))
		return SRPCC_PRIMARY;
	watch = f->watch;
	slot = SRPCC_WATCH_SLOT(watch);
	peer = bpf_map_lookup_elem(&peers, &slot);
	if (!peer || is_overdue(peer) ||
	    (f->sides[SRPCC_PRIMARY].family && !f->sides[SRPCC_PRIMARY].ifindex))
		return SRPCC_BACKUP;
	if (!SRPCC_WATCH_HELD(watch) && peer->failures == SRPCC_WATCH_FORGIVEN(watch))
		return SRPCC_PRIMARY;
	/* The primary is back, and is waiting out its time unless the backup fails. */
	slot = f->backup_peer;
	peer = bpf_map_lookup_elem(&peers, &slot);
	return peer && is_overdue(peer) ? SRPCC_PRIMARY : SRPCC_BACKUP;
}

/* At a backup ingress: whether the primary lives, so that @run is to import nothing. */
static __always_inline bool stands_by(__u64 run)
{
	return SRPCC_RUN_GATE(run) && failover_side(SRPCC_RUN_GATE(run)) == SRPCC_PRIMARY;
}

/* At a source. @again: the packet has shed its route. */
static __always_inline enum verdict protect(struct packet *p, __u32 slot, bool again)
{
	const struct srpcc_failover *f = bpf_map_lookup_elem(&failovers, &slot);
	const struct chain inner = { ETH_HLEN, packet_proto(p) };
	struct srpcc_adjacency side;
	struct flow flow;

	/* A packet that waits for a neighbour is sent by its own route, which leads here. */
	if (!again)
		return packet_shed_route();
	if (!f)
		return drop(SRPCC_EV_NO_ROUTE);
	side = f->sides[failover_side(slot) & SRPCC_BACKUP];
	if (!side.ifindex)
		return drop(SRPCC_EV_NO_ROUTE);
	measure(p, &inner, 0, packet_len(p) - ETH_HLEN, &flow);
	count(&counters, &side.counter, &flow.amount);
	return packet_send(side.ifindex, side.family, side.addr.word);
}

#endif
