/* SPDX-License-Identifier: GPL-2.0 */
/* What an egress does by Path Segment besides counting: STAMP, and the selector of 1+1. */
#ifndef SRPCC_UAPI_EGRESS_H
#define SRPCC_UAPI_EGRESS_H

#include "maps.h"

#define SRPCC_MAX_SELECTORS 16384
#define SRPCC_MAX_PROBE 1500 /* from its UDP header on */

/* What the programs look for only where it is in use. */
enum srpcc_feature {
	SRPCC_HAS_PSIDS = 1, /* this node has, or has had, an SRv6 Path Segment of its own */
	SRPCC_HAS_TUNNELS = 2, /* it sends or takes MPLS in UDP, so its edge lets none in */
};

struct srpcc_egress {
	__u64 full_at; /* the reflector's token bucket */
	__u32 interval_ns; /* between the probes that it takes; 0 while it is off */
	__be16 port; /* STAMP's */
	__be16 sender_port; /* of this node's sender, or 0 */
	__u32 selectors; /* 0 if there are none */
	union {
		__u32 features; /* enum srpcc_feature */
		__u32 reserved;
	};
};

/* What the ring buffer "probes" carries, with the UDP datagram after it. */
struct srpcc_probe_news {
	__u64 time;
	__u64 packets; /* that its Path Segment had counted */
	struct srpcc_addr psid;
	struct srpcc_addr src, dst; /* IPv4-mapped for IPv4 */
	__u16 len;
	__u8 ttl;
	__u8 ipv4;
	__u32 reserved;
};

/*
 * The source MAC address of a frame with SRPCC_JOB_PROBE. Its STAMP timestamp
 * holds the nanoseconds from CLOCK_MONOTONIC to NTP's time, until eBPF adds the two.
 */
struct srpcc_probe_offsets {
	__be16 udp;
	__be16 counter; /* an even one, of four zero octets that are to get the count; or 0 */
	__be16 reserved;
};

/* Under the primary's Path Segment in "selectors". The arrays have the primary first. */
struct srpcc_selector {
	__u64 skew_ns; /* by which one path may lag behind the other */
	__u64 revert_ns;
	__u64 seen[2];
	__u64 missed_since[2];
	__u64 primary_lost;
	__u32 selected;
	__u32 switches;
};

#endif
