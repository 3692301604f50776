/* SPDX-License-Identifier: GPL-2.0 */
/* What the kernel's forwarding does, for XDP: the checks, the route and the last edits. */
#ifndef BPF_XDP_TRANSIT_H
#define BPF_XDP_TRANSIT_H

#include "bpf/sr/behavior.h"
#include "bpf/lib/route.h"

#define IPV6_FLOWINFO_MASK 0x0fffffff

/* An IP packet that the kernel would forward without further ado. */
struct transit {
	union lookup way; /* the packet's FIB lookup, ready to be made */
	__u32 len;
	__u8 proto; /* its family, as the protocol number in a tunnel */
	__u8 hop_limit;
};

static __always_inline bool is_routable_ipv4(__be32 addr)
{
	const __u8 first = bpf_ntohl(addr) >> 24;

	return first && first != 127 && first < 224;
}

static __always_inline bool is_plain_ipv4(const struct iphdr *ip)
{
	__u64 sum = 0;

	for (unsigned int i = 0; i < sizeof(*ip) / 4; i++)
		sum += ((const __u32 *)ip)[i];
	return ip->version == 4 && ip->ihl == 5 && bpf_ntohs(ip->tot_len) >= sizeof(*ip) &&
	       !(ip->frag_off & bpf_htons(IP_MF | IP_OFFSET)) &&
	       !fold_sum((sum & 0xffff) + (sum >> 16)) && is_routable_ipv4(ip->saddr) &&
	       is_routable_ipv4(ip->daddr);
}

/* The lookup itself refuses link-local, multicast and loopback addresses. */
static __always_inline bool is_plain_ipv6(const struct ipv6hdr *ip6)
{
	return ip6->version == 6 && (ip6->saddr.s6_addr32[0] || ip6->saddr.s6_addr32[1]) &&
	       !is_extension(ip6->nexthdr) && ip6->nexthdr != IPPROTO_FRAGMENT;
}

static __always_inline void ask_for_ipv6(struct bpf_fib_lookup *fib, const struct ipv6hdr *ip6,
					 const void *dst)
{
	fib->family = AF_INET6;
	fib->flowinfo = *(const __be32 *)ip6 & bpf_htonl(IPV6_FLOWINFO_MASK);
	fib->l4_protocol = ip6->nexthdr;
	fib->tot_len = sizeof(*ip6) + bpf_ntohs(ip6->payload_len);
	__builtin_memcpy(fib->ipv6_src, &ip6->saddr, sizeof(fib->ipv6_src));
	__builtin_memcpy(fib->ipv6_dst, dst, sizeof(fib->ipv6_dst));
}

/* Fills in @t from the packet at @off. False unless that is a plain one, and ends by @end. */
static __always_inline bool read_transit(const struct packet *p, __u32 off, __u32 end, __u8 proto,
					 struct transit *t)
{
	struct bpf_fib_lookup *fib = &t->way.fib;
	__u32 header_len;
	__be16 ports[2];

	if (proto == IPPROTO_IPIP) {
		struct iphdr ip;

		if (!packet_load(p, off, &ip, sizeof(ip)) || !is_plain_ipv4(&ip))
			return false;
		header_len = sizeof(ip);
		t->hop_limit = ip.ttl;
		t->len = fib->tot_len = bpf_ntohs(ip.tot_len);
		fib->family = AF_INET;
		fib->tos = ip.tos;
		fib->l4_protocol = ip.protocol;
		fib->ipv4_src = ip.saddr;
		fib->ipv4_dst = ip.daddr;
	} else {
		struct ipv6hdr ip6;

		if (proto != IPPROTO_IPV6 || !packet_load(p, off, &ip6, sizeof(ip6)) ||
		    !is_plain_ipv6(&ip6))
			return false;
		header_len = sizeof(ip6);
		t->hop_limit = ip6.hop_limit;
		t->len = sizeof(ip6) + bpf_ntohs(ip6.payload_len);
		ask_for_ipv6(fib, &ip6, &ip6.daddr);
	}
	if (has_ports(fib->l4_protocol) && packet_load(p, off + header_len, ports, sizeof(ports))) {
		fib->sport = ports[0];
		fib->dport = ports[1];
	}
	t->proto = proto;
	return t->hop_limit > 1 && off + t->len <= end && !ipsec_covers_lookup(fib);
}

/* False unless the FIB's answer is a known neighbour, on a device that takes frames from XDP. */
static __always_inline bool redirect_by_answer(long answer, const struct bpf_fib_lookup *fib)
{
	return answer == BPF_FIB_LKUP_RET_SUCCESS && packet_redirect(fib->ifindex);
}

static __always_inline bool redirect_by_fib(struct packet *p, union lookup *l)
{
	bool cached = false;

	return redirect_by_answer(route(p, l, &cached), &l->fib);
}

/* Redirects the frame to @neighbor on @ifindex. @fib must have the packet's length. */
static __always_inline bool redirect_to_neighbor(struct packet *p, struct bpf_fib_lookup *fib,
						 __u32 ifindex, __u32 family,
						 const struct srpcc_addr *neighbor)
{
	*fib = (struct bpf_fib_lookup){ .family = family,
					.tot_len = fib->tot_len,
					.ifindex = ifindex };
	__builtin_memcpy(fib->ipv6_dst, neighbor, sizeof(fib->ipv6_dst));
	if (!redirect_by_answer(packet_route_out(p, fib), fib))
		return false;
	return fib->ifindex == ifindex && same_words(fib->ipv6_dst, neighbor, 4);
}

static __always_inline enum verdict send_by(struct packet *p, const struct bpf_fib_lookup *fib)
{
	if (!address_by(p, fib))
		return VERDICT_DROP;
	return VERDICT_SENT;
}

#endif
