/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * The generic-netlink family of srpcc.ko, which repeats ready-made frames on timers.
 *
 * Frames belong to the caller's network namespace, and every command needs
 * CAP_NET_ADMIN. All frames of a namespace go when its lease runs out.
 */
#ifndef SRPCC_UAPI_GENL_H
#define SRPCC_UAPI_GENL_H

#define SRPCC_GENL_NAME "srpcc"
#define SRPCC_GENL_VERSION 1

/* For each namespace. */
#define SRPCC_MAX_FRAMES 1024
#define SRPCC_MAX_FRAME_RATE 100000 /* a second, at the shortest intervals */

#define SRPCC_MAX_PACKET 256
#define SRPCC_MIN_INTERVAL_US 1000
#define SRPCC_MAX_LEASE_MS 3600000

enum srpcc_cmd {
	SRPCC_CMD_UNSPEC,
	/* LEASE_MS from now. 0 removes all frames. The reply has COUNT. */
	SRPCC_CMD_LEASE,
	/*
	 * ID, IFINDEX, NEXTHOP, PACKET, MIN_INTERVAL_US and MAX_INTERVAL_US. A new
	 * frame is sent at once; one that replaces another keeps its rhythm.
	 * ETIME without a lease, ENOSPC past a limit.
	 */
	SRPCC_CMD_SET,
	/* ID */
	SRPCC_CMD_DEL,
	/* A dump: the attributes of SET, with SENT and FAILED. */
	SRPCC_CMD_GET,
};

enum srpcc_attr {
	SRPCC_A_UNSPEC,
	SRPCC_A_PAD,
	SRPCC_A_LEASE_MS, /* u32 */
	SRPCC_A_COUNT, /* u32: of frames */
	SRPCC_A_ID, /* u32: below SRPCC_MAX_FRAMES */
	SRPCC_A_IFINDEX, /* u32 */
	SRPCC_A_NEXTHOP, /* 4 or 16 octets: the neighbour that gives the link-layer header */
	SRPCC_A_PACKET, /* a whole IPv4 or IPv6 packet */
	SRPCC_A_MIN_INTERVAL_US, /* u32: each interval is drawn evenly from this to the next */
	SRPCC_A_MAX_INTERVAL_US, /* u32 */
	SRPCC_A_SENT, /* u64 */
	SRPCC_A_FAILED, /* u64: for want of the device, memory or room in its queue */
	__SRPCC_A_MAX,
};

#define SRPCC_A_MAX (__SRPCC_A_MAX - 1)

#endif
