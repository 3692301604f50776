/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The maps behind failover. A peer's BFD packets keep its deadline ahead of the
 * clock, and every steered packet of a failover that watches it compares the two.
 *
 * Any valid packet is a sign of life, whatever state it reports. Whoever first finds
 * that a deadline has passed counts a failure: the agent as it marks the peer failed,
 * or eBPF as the next packet revives it. A failover stays on its backup until the
 * agent has forgiven that count.
 */
#ifndef SRPCC_UAPI_FAILOVER_H
#define SRPCC_UAPI_FAILOVER_H

#include "bfd.h"
#include "maps.h"

/* In both arrays, slot 0 stays empty. */
#define SRPCC_MAX_PEERS 1024
#define SRPCC_MAX_FAILOVERS 4096

/* Special deadlines. All others are in nanoseconds of CLOCK_MONOTONIC. */
#define SRPCC_UNWATCHED 0 /* there is no session, or it has not started */
#define SRPCC_FAILED 1 /* the deadline has passed, and the failure is counted */

/* IPv4 addresses are IPv4-mapped. */
struct srpcc_peer_key {
	struct srpcc_addr addr;
	__u32 ifindex; /* 0 for a multihop session */
};

struct srpcc_peer {
	__u64 deadline; /* changed by compare-and-swap */
	__u32 failures;
	__be32 discriminator; /* ours, with the slot in its low bits; 0 without a session */
	__u32 min_rx_us;
	__u8 min_ttl;
	__u8 reserved[3];
	__u64 quiet_after; /* unused; it keeps the layout of version 1 */
	__u64 received;
	__u64 discarded;
	struct srpcc_peer_key key;
	struct srpcc_addr local;
	struct bfd_packet usual; /* a packet equal to this one does not wake the agent */
	__u32 ups; /* for the agent */
};

/* What was last heard from a peer. "liveness" has the same slots as "peers". Times are in ns. */
struct srpcc_liveness {
	__u64 heard; /* when its last packet came, or 0 */
	__u64 lead; /* how long before the deadline a backup ingress begins to import */
	__u64 grace; /* from the agent: how long a peer whose session is not up may be silent */
	__u32 drops; /* for the agent: the times that the peer has taken the session down */
	__u8 state; /* enum bfd_state, of that packet */
	__u8 diag; /* enum bfd_diag, of that packet */
	__u8 reserved[2];
};

/* What the ring buffer "bfd_news" carries. */
struct srpcc_bfd_news {
	__u64 time;
	__u32 slot;
	__be32 discriminator;
	struct bfd_packet packet;
};

enum srpcc_side {
	SRPCC_PRIMARY,
	SRPCC_BACKUP,
	SRPCC_SIDES,
};

struct srpcc_adjacency {
	__u32 ifindex; /* 0 while the link is down */
	__u32 family; /* 0 at a backup ingress, which has no adjacencies */
	__u32 counter; /* key in "counters" */
	struct srpcc_addr addr; /* IPv4 in the first word */
};

/*
 * A failover's "watch" has the slot of the primary's peer, the failures of that peer that are
 * forgiven, and whether to stay on the backup even though the primary is back.
 */
#define SRPCC_WATCH(slot, forgiven, held) ((__u64)(forgiven) << 32 | !!(held) << 16 | (slot))
#define SRPCC_WATCH_SLOT(watch) ((__u16)(watch))
#define SRPCC_WATCH_HELD(watch) ((watch) >> 16 & 1)
#define SRPCC_WATCH_FORGIVEN(watch) ((__u32)((watch) >> 32))
/* A session has lost the primary. One that takes its place must first hear from it. */
#define SRPCC_WATCH_LOST (1U << 17)
/* A backup ingress has been told that a source needs it. */
#define SRPCC_WATCH_ASKED (1U << 18)

struct srpcc_failover {
	__u64 watch;
	__u32 backup_peer;
	__u32 switches; /* for the agent */
	struct srpcc_adjacency sides[SRPCC_SIDES];
};

#endif
