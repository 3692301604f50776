/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Turning a refused packet into an ICMP error. The kernel cannot, since it
 * sees neither the SRH checks nor the header that a policy is about to add.
 */
#ifndef BPF_TC_ICMP_H
#define BPF_TC_ICMP_H

#include "bpf/lib/route.h"

#define ICMP_INTERVAL_NS 1000000ULL
#define ICMP_BURST 50

/* An error quotes at most this much (RFC 4443 section 2.4(c), RFC 1812 section 4.3.2.3). */
#define ICMP6_MAX_QUOTE (1280 - 40 - 8)
#define ICMP4_MAX_QUOTE (576 - 20 - 8)

/* 192.0.0.8, for a router with no IPv4 address to give (RFC 7600 section 4.8). */
#define ICMP4_SOURCE 0xc0000008

#define SUM_CHUNK 64

enum icmp_number {
	ICMP4_UNREACHABLE = 3,
	ICMP4_CODE_FRAGMENTATION_NEEDED = 4,
	ICMP4_TIME_EXCEEDED = 11,
	ICMP6_TOO_BIG = 2,
	ICMP6_TIME_EXCEEDED = 3,
	ICMP6_PARAMETER_PROBLEM = 4,
	ICMP6_CODE_SR_UPPER_LAYER = 4,
};

struct icmp_error {
	__u8 type;
	__u8 code;
	__sum16 checksum;
	__be32 info;
};

static __always_inline bool icmp_allowed(void)
{
	const __u32 key = 0;
	__u64 *full_at = bpf_map_lookup_elem(&icmp_credit, &key);

	if (!full_at)
		return false;
	return take_token(full_at, bpf_ktime_get_ns(), ICMP_INTERVAL_NS, ICMP_BURST);
}

/*
 * Cuts the packet to what an error may quote, and sums that.
 *
 * The packet may have a checksum that is left for the NIC to make, which would then alter the
 * quote. The kernel forgets such a checksum once its start has been cut off. So the quote is
 * copied behind itself, and the original removed. A tunnel's packet cannot grow, and stays put.
 */
__noinline __s64 icmp_quote(struct __sk_buff *skb, __u32 len)
{
	struct packet p = { .ctx = skb };
	__u32 shift = len + ETH_HLEN;
	__s64 sum = 0;

	if (packet_len(&p) > ETH_HLEN + len && !packet_trim(&p, ETH_HLEN + len))
		return -1;
	if (!packet_trim(&p, ETH_HLEN + shift + len))
		shift = 0;
	for (__u32 off = 0; off < ICMP6_MAX_QUOTE && off < len; off += SUM_CHUNK) {
		const __u64 size = bounded_len(len - off, 1, SUM_CHUNK);
		__be32 chunk[SUM_CHUNK / 4] = {};

		if (!packet_load(&p, ETH_HLEN + off, chunk, size))
			return -1;
		if (!packet_store(&p, ETH_HLEN + shift + off, chunk, size))
			return -1;
		sum = bpf_csum_diff(NULL, 0, chunk, sizeof(chunk), sum);
	}
	if (shift && packet_push(&p, -(__s32)shift))
		return -1;
	return sum;
}

static __always_inline __u32 quote_len(const struct packet *p, __u32 limit)
{
	__u32 len = packet_len(p) - ETH_HLEN;

	return len < limit ? len : limit;
}

/* Whether this packet may be answered with an error (RFC 4443 section 2.4(e)). */
static __always_inline bool icmp6_may_answer(const struct packet *p, const struct ipv6hdr *ip6)
{
	struct chain c = { ETH_HLEN + sizeof(*ip6), ip6->nexthdr };
	const __be32 *src = ip6->saddr.s6_addr32;
	__u8 type;

	if (ip6->saddr.s6_addr[0] == 0xff || !(src[0] | src[1] | src[2] | src[3]))
		return false;
	if (!skip_extensions(p, &c, false) || c.proto != IPPROTO_ICMPV6)
		return true;
	return packet_load(p, c.off, &type, 1) && type >= 128;
}

/* This and icmp4_build() are false if no error is to be sent. */
__noinline int icmp6_build(struct __sk_buff *skb, __u32 problem, __u32 info,
			   const struct srpcc_addr *from)
{
	struct packet p = { .ctx = skb };
	struct {
		struct ipv6hdr ip6;
		struct icmp_error icmp;
	} h = { .icmp.info = bpf_htonl(info) };
	__u32 len = quote_len(&p, ICMP6_MAX_QUOTE);
	__be32 pseudo[2] = { bpf_htonl(len + sizeof(h.icmp)), bpf_htonl(IPPROTO_ICMPV6) };
	__s64 sum;

	if (!from || !packet_load(&p, ETH_HLEN, &h.ip6, sizeof(h.ip6)))
		return false;
	if (!icmp6_may_answer(&p, &h.ip6) || !icmp_allowed())
		return false;

	*(__be32 *)&h.ip6 = bpf_htonl(6 << 28);
	h.ip6.payload_len = bpf_htons(len + sizeof(h.icmp));
	h.ip6.nexthdr = IPPROTO_ICMPV6;
	h.ip6.hop_limit = 64;
	h.ip6.daddr = h.ip6.saddr;
	__builtin_memcpy(&h.ip6.saddr, from, sizeof(h.ip6.saddr));
	/* A host ignores a smaller MTU (RFC 8201 section 4). */
	if (problem == PROBLEM_TOO_BIG && info < SRPCC_IPV6_MIN_MTU)
		h.icmp.info = bpf_htonl(SRPCC_IPV6_MIN_MTU);
	if (problem == PROBLEM_TOO_BIG)
		h.icmp.type = ICMP6_TOO_BIG;
	else if (problem == PROBLEM_HOP_LIMIT)
		h.icmp.type = ICMP6_TIME_EXCEEDED;
	else
		h.icmp.type = ICMP6_PARAMETER_PROBLEM;
	h.icmp.code = problem == PROBLEM_UPPER_LAYER ? ICMP6_CODE_SR_UPPER_LAYER : 0;

	sum = icmp_quote(skb, len);
	if (sum < 0)
		return false;
	sum = bpf_csum_diff(NULL, 0, pseudo, sizeof(pseudo), sum);
	sum = bpf_csum_diff(NULL, 0, h.ip6.saddr.s6_addr32,
			    2 * sizeof(struct in6_addr) + sizeof(h.icmp), sum);
	h.icmp.checksum = fold_sum(sum);
	return !packet_push(&p, sizeof(h)) && packet_store(&p, ETH_HLEN, &h, sizeof(h));
}

/*
 * Whether this packet may be answered with an error (RFC 1812 section 4.3.2.7). "Too big"
 * is only for packets that forbid fragmentation.
 */
static __always_inline bool icmp4_may_answer(const struct packet *p, const struct iphdr *ip,
					     enum problem problem)
{
	__u8 type;

	if (ip->frag_off & bpf_htons(IP_OFFSET) || !ip->saddr || bpf_ntohl(ip->saddr) >> 28 >= 14)
		return false;
	if (problem == PROBLEM_TOO_BIG && !(ip->frag_off & bpf_htons(IP_DF)))
		return false;
	if (ip->protocol != IPPROTO_ICMP)
		return true;
	return packet_load(p, ETH_HLEN + ip->ihl * 4, &type, 1) && (type == 0 || type == 8);
}

__noinline int icmp4_build(struct __sk_buff *skb, __u32 problem, __u32 info)
{
	struct packet p = { .ctx = skb };
	struct {
		struct iphdr ip;
		struct icmp_error icmp;
	} h = { .icmp.info = bpf_htonl(info) };
	__u32 len = quote_len(&p, ICMP4_MAX_QUOTE);
	__be32 sender;
	__s64 sum;

	if (!packet_load(&p, ETH_HLEN, &h.ip, sizeof(h.ip)))
		return false;
	if (!icmp4_may_answer(&p, &h.ip, problem) || !icmp_allowed())
		return false;

	sender = h.ip.saddr;
	h.ip = (struct iphdr){
		.version = 4,
		.ihl = 5,
		.tot_len = bpf_htons(len + sizeof(h)),
		.frag_off = bpf_htons(IP_DF),
		.ttl = 64,
		.protocol = IPPROTO_ICMP,
		.saddr = bpf_htonl(ICMP4_SOURCE),
		.daddr = sender,
	};
	h.ip.check = fold_sum(bpf_csum_diff(NULL, 0, (__be32 *)&h.ip, sizeof(h.ip), 0));
	h.icmp.type = problem == PROBLEM_TOO_BIG ? ICMP4_UNREACHABLE : ICMP4_TIME_EXCEEDED;
	h.icmp.code = problem == PROBLEM_TOO_BIG ? ICMP4_CODE_FRAGMENTATION_NEEDED : 0;

	sum = icmp_quote(skb, len);
	if (sum < 0)
		return false;
	h.icmp.checksum = fold_sum(bpf_csum_diff(NULL, 0, (__be32 *)&h.icmp, sizeof(h.icmp), sum));
	return !packet_push(&p, sizeof(h)) && packet_store(&p, ETH_HLEN, &h, sizeof(h));
}

/* Turns the packet into the error for its problem. @from is the source of an ICMPv6 error. */
static __always_inline bool icmp_build(struct packet *p, const struct srpcc_addr *from)
{
	if (packet_is(p, ETH_P_IP))
		return icmp4_build(p->ctx, p->problem, p->problem_info);
	return icmp6_build(p->ctx, p->problem, p->problem_info, from);
}

/* Routes the error as if it came in by the offending packet's device, which keeps it in its VRF. */
__noinline int icmp_send(struct __sk_buff *skb)
{
	struct bpf_fib_lookup fib = { .ifindex = skb->ingress_ifindex };
	struct packet p = { .ctx = skb };
	long ret;

	if (!fib.ifindex || !ask_about_packet(&p, &fib) || ipsec_covers_lookup(&fib))
		return packet_to_stack(&p);
	ret = packet_route(&p, &fib);
	if (ret == BPF_FIB_LKUP_RET_SUCCESS || ret == BPF_FIB_LKUP_RET_NO_NEIGH)
		return packet_send(fib.ifindex, fib.family, fib.ipv6_dst);
	return packet_to_stack(&p);
}

static __always_inline enum verdict icmp_error(struct packet *p, const struct srpcc_addr *from)
{
	return icmp_build(p, from) ? icmp_send(p->ctx) : VERDICT_DROP;
}

#endif
