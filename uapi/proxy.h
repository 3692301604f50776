/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What lets a dynamic proxy tell apart the paths that share it. A path is known by a digest of
 * the header that the proxy took off, which fits a MAC address and is never 0.
 */
#ifndef SRPCC_UAPI_PROXY_H
#define SRPCC_UAPI_PROXY_H

#include <linux/bpf.h>

#include "maps.h"

#define SRPCC_PROXY_PATHS 4096
#define SRPCC_PROXY_FLOWS 32768
#define SRPCC_PROXY_PACKETS 32768
#define SRPCC_PROXY_HOLD_NS 4000000000ULL /* the longest that a function may keep a packet */

/* The paths of all a function's packets, or of one flow through it. */
struct srpcc_proxy_use {
	__u64 path; /* of the latest packet */
	__u64 earlier; /* the one before that was another */
	__u64 earlier_until_ns; /* until then, a packet of that one may be in the function */
	__u64 used_ns;
	__u64 shared_until_ns; /* until then, a packet that comes back may have had another path */
};

struct srpcc_proxy_function {
	struct srpcc_proxy_use use;
	struct srpcc_counter unmatched; /* what came back, and whose path could not be told */
};

/* The paths of the packets in a function that have one fingerprint. 1+1 sends two such. */
struct srpcc_proxy_packet {
	__u64 fingerprint;
	__u64 sent_ns;
	__u64 path[2];
	__u16 away[2]; /* how many have not come back */
	__u8 tclass[2];
	__u16 crowded; /* a third path has sent one too */
	struct bpf_spin_lock lock;
	__u32 reserved;
};

/* The value in "proxy_paths": a struct srpcc_list, whose first two words repeat the key. */
struct srpcc_proxy_path {
	__u64 path;
	__u32 len;
	__u32 reserved;
	__u8 header[SRPCC_MAX_HEADER];
};

#endif
