/* SPDX-License-Identifier: GPL-2.0 */
/* A packet at an XDP hook. */
#ifndef BPF_LIB_HOOK_XDP_H
#define BPF_LIB_HOOK_XDP_H

#include "bpf/lib/maps.h"

#define USUAL_HEADROOM 216
#define DRIVER_HEADROOM 16 /* virtio_net takes 12 */

/* Subprograms are inlined here, since their few callers have constant offsets. */
#define SUBPROGRAM static __always_inline
/* A function that is global at both hooks needs a name at each. */
#define FOR_HOOK(name) xdp_##name

enum verdict {
	VERDICT_PASS = XDP_PASS,
	VERDICT_DROP = XDP_DROP,
	VERDICT_SENT = XDP_REDIRECT,
	VERDICT_REFUSED = VERDICT_PASS, /* a check has failed, and tc will deal with the packet */
	VERDICT_AGAIN = 100, /* it is now for another of our SIDs; the kernel never sees this */
};

/* XDP leaves every fault to the tc programs, which count it and answer it. */
static __always_inline enum verdict drop(enum srpcc_event reason)
{
	return VERDICT_PASS;
}

/* A packet whose editing has failed half-way cannot be left to tc. */
static __always_inline enum verdict drop_damaged(void)
{
	return VERDICT_DROP;
}

/* Returns the length of the first buffer, so a frame of several buffers looks cut short. */
static __always_inline __u32 packet_len(const struct packet *p)
{
	return p->ctx->data_end - p->ctx->data;
}

static __always_inline __u32 packet_gso_size(const struct packet *p)
{
	return 0;
}

static __always_inline __u32 packet_iif(const struct packet *p)
{
	return p->ctx->ingress_ifindex;
}

/*
 * Copies word by word. Where that needs alignment, the verifier refuses and tc does the work.
 * A failure zeroes @to, as tc's helper does: the optimiser may read it before it tests the result.
 */
static __always_inline bool packet_load(const struct packet *p, __u32 off, void *to, __u32 len)
{
	const void *at = packet_at(p, off, len);

	if (at)
		__builtin_memcpy(to, __builtin_assume_aligned(at, 8), len);
	else
		__builtin_memset(to, 0, len);
	return at;
}

static __always_inline bool packet_load_ip(const struct packet *p, __u32 off, void *to, __u32 len)
{
	return packet_load(p, ETH_HLEN + off, to, len);
}

static __always_inline bool packet_store(struct packet *p, __u32 off, const void *from, __u32 len)
{
	void *at;

	if (!__builtin_constant_p(len))
		return !bpf_xdp_store_bytes(p->ctx, off, (void *)from, len);
	at = packet_at(p, off, len);
	if (at)
		__builtin_memcpy(__builtin_assume_aligned(at, 8), from, len);
	return at;
}

static __always_inline bool packet_edit(struct packet *p, __u32 off, const void *from, __u32 len)
{
	return packet_store(p, off, from, len);
}

static __always_inline bool packet_is(const struct packet *p, __u16 ethertype)
{
	__be16 type;

	if (!packet_load(p, 2 * ETH_ALEN, &type, sizeof(type)))
		return false;
	return type == bpf_htons(ethertype);
}

static __always_inline bool packet_trim(struct packet *p, __u32 len)
{
	if (len == packet_len(p))
		return true;
	return !bpf_xdp_adjust_tail(p->ctx, (int)(len - packet_len(p)));
}

/*
 * Adds @len octets at the front, or removes them if it is negative. The caller must then
 * write the Ethernet header anew.
 */
static __always_inline long packet_push(struct packet *p, __s32 len)
{
	return bpf_xdp_adjust_head(p->ctx, -len);
}

/*
 * Like packet_push(), but returns false unless the next driver is left headroom for its own
 * header.
 */
static __always_inline bool packet_push_header(struct packet *p, __s32 len)
{
	if (len <= USUAL_HEADROOM - DRIVER_HEADROOM)
		return !packet_push(p, len);
	if (packet_push(p, len + DRIVER_HEADROOM))
		return false;
	return !packet_push(p, -DRIVER_HEADROOM);
}

static __always_inline long packet_route(struct packet *p, struct bpf_fib_lookup *fib)
{
	return bpf_fib_lookup(p->ctx, fib, sizeof(*fib), 0);
}

/* Like packet_route(), but finds only routes that leave by @fib->ifindex. */
static __always_inline long packet_route_out(struct packet *p, struct bpf_fib_lookup *fib)
{
	return bpf_fib_lookup(p->ctx, fib, sizeof(*fib), BPF_FIB_LOOKUP_OUTPUT);
}

/*
 * Sets the device to which VERDICT_SENT will take the frame. False if that device cannot
 * take it.
 */
static __always_inline bool packet_redirect(__u32 ifindex)
{
	return bpf_redirect_map(&xdp_exits, ifindex, XDP_PASS) == XDP_REDIRECT;
}

#endif
