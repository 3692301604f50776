/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The maps behind failover. A peer's BFD packets keep its deadline ahead of the
 * clock, and every steered packet of a failover that watches it compares the two.
 *
 * Only the agent ends a failure. It counts the failure first, so a failover
 * stays on its backup until the agent has also forgiven it that count.
 */
#ifndef SRPCC_UAPI_FAILOVER_H
#define SRPCC_UAPI_FAILOVER_H

#include "bfd.h"
#include "maps.h"

/* In both arrays, slot 0 stays empty. */
#define SRPCC_MAX_PEERS 1024
#define SRPCC_MAX_FAILOVERS 4096

/* Special deadlines. All others are in nanoseconds of CLOCK_MONOTONIC. */
#define SRPCC_UNWATCHED 0
#define SRPCC_FAILED 1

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
	/* When we will have stopped sending, or 0. From then on Down is a sign of life too. */
	__u64 quiet_after;
	__u64 received;
	__u64 discarded;
	struct srpcc_peer_key key;
	struct srpcc_addr local;
	struct bfd_packet usual; /* one like this tells the agent nothing, and does not wake it */
	__u32 ups; /* for the agent */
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

/* The primary's peer, its failures that are forgiven, and whether to stay away all the same. */
#define SRPCC_WATCH(slot, forgiven, held) ((__u64)(forgiven) << 32 | !!(held) << 16 | (slot))
#define SRPCC_WATCH_SLOT(watch) ((__u16)(watch))
#define SRPCC_WATCH_HELD(watch) ((watch) >> 16 & 1)
#define SRPCC_WATCH_FORGIVEN(watch) ((__u32)((watch) >> 32))

struct srpcc_failover {
	__u64 watch;
	__u32 backup_peer;
	__u32 switches; /* for the agent */
	struct srpcc_adjacency sides[SRPCC_SIDES];
};

#endif
