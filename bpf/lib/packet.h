/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The eBPF data plane, and the packet that all of it works on.
 *
 * There are two entry files, which are linked into one object and share its maps.
 * tc.bpf.c has the programs that can do every job. xdp.bpf.c has a short cut for plain
 * traffic, and passes whatever it cannot finish to tc, untouched. The rest is headers, in
 * three layers, of which each includes only itself and those below it:
 *
 *   tc/, xdp/   what one hook does
 *   sr/         the Segment Routing logic that both hooks share
 *   lib/        packets, parsing, routes and maps
 *
 * struct packet wraps the context of either hook. hook_tc.h and hook_xdp.h implement the
 * same packet_*() functions and enum verdict for it, and SRPCC_XDP picks one of them. The
 * shared code reaches bytes, headroom and devices only through those functions.
 *
 * A check that fails calls drop() with its reason, or refuse() if the sender is also owed
 * an ICMP error. At tc, that counts the drop, and the entry program sends the error. At
 * XDP, it leaves the packet to tc. uapi/ has the layout of the maps, which the agent fills.
 */
#ifndef BPF_LIB_PACKET_H
#define BPF_LIB_PACKET_H

#include <linux/if_ether.h>
#include <linux/in.h>
#include <linux/in6.h>
#include <linux/ip.h>
#include <linux/ipv6.h>

#include "bpf/lib/maps.h"

#include <bpf/bpf_endian.h>

#define AF_INET 2
#define AF_INET6 10
#define MAX_OFFSET 0x3fff /* a bound for the verifier */

/* What a job leaves to the entry program, which has the stack for it. */
enum problem {
	PROBLEM_NONE,
	PROBLEM_TOO_BIG,
	PROBLEM_HOP_LIMIT,
	PROBLEM_FIELD,
	PROBLEM_UPPER_LAYER,
	/* These are no errors, but work that needs the stack too. */
	PROBLEM_FRAGMENT, /* to reassemble the packet, whose fragment header is at that offset */
	PROBLEM_PROXY, /* to remember the packet for that function's proxy */
};

#ifdef SRPCC_XDP
typedef struct xdp_md context_t;
#else
typedef struct __sk_buff context_t;
#endif

struct packet {
	context_t *ctx;
	enum problem problem;
	__u32 problem_info;
};

/* Returns a pointer to @len octets at @off, or NULL unless they are all in the first buffer. */
static __always_inline void *packet_at(const struct packet *p, __u64 off, __u32 len)
{
	void *at;

	if (!__builtin_constant_p(off))
		barrier_var(off);
	if (off > MAX_OFFSET)
		return NULL;
	at = (void *)(long)p->ctx->data + off;
	return at + len <= (void *)(long)p->ctx->data_end ? at : NULL;
}

/* Returns the number of the object that a MAC address on the anchor stands for. */
static __always_inline __u32 mac_number(const __u8 *mac)
{
	return mac[3] << 16 | mac[4] << 8 | mac[5];
}

static __always_inline bool packet_store(struct packet *p, __u32 off, const void *from, __u32 len);

static __always_inline bool packet_set_ethertype(struct packet *p, __u16 ethertype)
{
	__be16 type = bpf_htons(ethertype);

	return packet_store(p, 2 * ETH_ALEN, &type, sizeof(type));
}

#ifdef SRPCC_XDP
#include "bpf/lib/hook_xdp.h"
#else
#include "bpf/lib/hook_tc.h"
#endif

static __always_inline void defer(struct packet *p, enum problem problem, __u32 info)
{
	p->problem = problem;
	p->problem_info = info;
}

static __always_inline enum verdict refuse(struct packet *p, enum srpcc_event reason,
					   enum problem problem, __u32 info)
{
	defer(p, problem, info);
	return drop(reason);
}

#endif
