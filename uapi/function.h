/* SPDX-License-Identifier: GPL-2.0 */
/* The maps of a service function forwarder. */
#ifndef SRPCC_UAPI_FUNCTION_H
#define SRPCC_UAPI_FUNCTION_H

#include "maps.h"

/* Slot 0 stays empty. */
#define SRPCC_MAX_FUNCTIONS 256
#define SRPCC_FUNCTION_ADDRS 16
#define SRPCC_CACHE_HEADERS 4

enum srpcc_proxy {
	SRPCC_PROXY_NONE,
	SRPCC_PROXY_STATIC,
	SRPCC_PROXY_DYNAMIC,
};

/* A function's keys in "function_counts" are its slot times SRPCC_TALLIES, plus these. */
enum srpcc_tally {
	SRPCC_TALLY_TO,
	SRPCC_TALLY_FROM,
	SRPCC_TALLY_BYPASSED,
	SRPCC_TALLY_DROPPED,
	SRPCC_TALLIES,
};

/*
 * What a dynamic proxy has stripped: an IPv6 header and SRH, or labels, or
 * nothing if the path ended here. The headers are used in turn, so that a
 * reader's stays whole while the next is written.
 */
struct srpcc_cache {
	__u32 generation; /* 0 while it is empty */
	__u32 writing;
	struct srpcc_list headers[SRPCC_CACHE_HEADERS];
};

struct srpcc_function {
	__u32 out_ifindex; /* 0 while the function is down */
	__u32 in_ifindex; /* also its key in "function_links" */
	__u32 policy; /* a static proxy's, as a slot; 0 while that has none */
	__u32 label; /* 0 for SRv6 */
	__u8 proxy; /* enum srpcc_proxy */
	__u8 bypass;
	__u8 has_policy;
	__u8 policy_labelled;
	__u8 macs[12]; /* of frames to it: destination, then source */
	struct srpcc_addr source; /* of ICMPv6 errors */
	struct srpcc_addr own[SRPCC_FUNCTION_ADDRS]; /* on its way back; IPv4-mapped for IPv4 */
	struct srpcc_cache cache;
};

#endif
