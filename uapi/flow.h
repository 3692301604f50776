/* SPDX-License-Identifier: GPL-2.0 */
/* The hash by which a flow gets its segment list, for eBPF and for whoever would predict it. */
#ifndef SRPCC_UAPI_FLOW_H
#define SRPCC_UAPI_FLOW_H

#include <linux/types.h>

/* From the seed in struct srpcc_config: each word of the source, and then that of the destination. */
static inline __attribute__((always_inline)) __u32 srpcc_hash_words(__u32 hash, __u32 first,
								    __u32 second)
{
	hash = (hash ^ first) * 0x9e3779b1;
	hash = (hash ^ hash >> 15 ^ second) * 0x9e3779b1;
	return hash ^ hash >> 15;
}

/* @ports are as in the packet; without any, IPv6's flow label or 0. */
static inline __attribute__((always_inline)) __u32 srpcc_hash_finish(__u32 hash, __u32 ports,
								     __u8 protocol)
{
	return srpcc_hash_words(hash, ports, protocol) * 0x85ebca6b;
}

#endif
