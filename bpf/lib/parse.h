/* SPDX-License-Identifier: GPL-2.0 */
/* Reading headers: extension-header chains, the flow a packet belongs to, and its size. */
#ifndef BPF_LIB_PARSE_H
#define BPF_LIB_PARSE_H

#include "bpf/lib/packet.h"
#include "uapi/flow.h"
#include "uapi/srh.h"

#define MAX_HEADER_CHAIN 8
#define IP_DF 0x4000
#define IP_MF 0x2000
#define IP_OFFSET 0x1fff
#define FRAGMENT_OFFSET 0xfff8 /* in IPv6's fragment header */
#define TCP_DATA_OFFSET 12
#define UDP_HLEN 8
#define IPV6_FLOW_LABEL_MASK 0xfffff

/* A position in a chain of headers. */
struct chain {
	__u32 off;
	__u8 proto; /* of the header at @off */
};

struct flow {
	__u32 hash;
	__u32 len; /* from the IP header on */
	__u32 wire_len; /* of the longest packet after segmentation, from its IP header on */
	struct srpcc_counter amount;
	__u8 tclass;
	__u8 hop_limit;
};

/* The flow label is never 0, which means "no label" (RFC 6437 section 2). */
static __always_inline __u32 flow_label(const struct flow *flow)
{
	return (flow->hash ^ flow->hash >> 20) & IPV6_FLOW_LABEL_MASK ?: 1;
}

static __always_inline bool is_extension(__u8 proto)
{
	return proto == IPPROTO_HOPOPTS || proto == IPPROTO_ROUTING || proto == IPPROTO_DSTOPTS;
}

static __always_inline bool has_ports(__u8 proto)
{
	return proto == IPPROTO_TCP || proto == IPPROTO_UDP || proto == IPPROTO_SCTP;
}

static __always_inline bool skip_extension(const struct packet *p, struct chain *c)
{
	struct ipv6_opt_hdr ext;

	if (!packet_load(p, c->off, &ext, sizeof(ext)))
		return false;
	c->proto = ext.nexthdr;
	c->off += (ext.hdrlen + 1) * 8;
	return true;
}

/* Stops at the upper layer or a fragment header, or with @at_routing at a routing header. */
static __always_inline bool skip_extensions(const struct packet *p, struct chain *c,
					    bool at_routing)
{
	for (int i = 0; i < MAX_HEADER_CHAIN; i++) {
		if (!is_extension(c->proto) || (at_routing && c->proto == IPPROTO_ROUTING))
			return true;
		if (!skip_extension(p, c))
			return false;
	}
	return false;
}

/* What the IP header of a UDP datagram says. IPv4 addresses are IPv4-mapped. */
struct endpoints {
	struct srpcc_addr src, dst; /* first, and in the order of the IPv6 header */
	__u32 udp_off;
	__u8 ttl;
};

static __always_inline struct srpcc_addr mapped(__be32 ipv4)
{
	return (struct srpcc_addr){ { 0, 0, bpf_htonl(0xffff), ipv4 } };
}

/* False unless the packet at @off, of the family of @proto, is UDP with no header between. */
static __always_inline bool read_udp(const struct packet *p, __u32 off, __u32 proto,
				     struct endpoints *ends)
{
	/* Only the fields before the addresses are copied here, to spare the stack. */
	union {
		struct iphdr ip;
		__u8 ip6[__builtin_offsetof(struct ipv6hdr, saddr)];
	} h;

	if (proto == IPPROTO_IPIP) {
		if (!packet_load(p, off, &h.ip, sizeof(h.ip)) || h.ip.protocol != IPPROTO_UDP ||
		    h.ip.frag_off & bpf_htons(IP_MF | IP_OFFSET))
			return false;
		ends->src = mapped(h.ip.saddr);
		ends->dst = mapped(h.ip.daddr);
		ends->udp_off = off + h.ip.ihl * 4;
		ends->ttl = h.ip.ttl;
		return true;
	}
	if (proto != IPPROTO_IPV6 || !packet_load(p, off, h.ip6, sizeof(h.ip6)) ||
	    h.ip6[__builtin_offsetof(struct ipv6hdr, nexthdr)] != IPPROTO_UDP)
		return false;
	ends->udp_off = off + sizeof(struct ipv6hdr);
	ends->ttl = h.ip6[__builtin_offsetof(struct ipv6hdr, hop_limit)];
	return packet_load(p, off + sizeof(h.ip6), ends, sizeof(ends->src) + sizeof(ends->dst));
}

/* Returns the protocol number that the frame's payload would have in a tunnel. */
static __always_inline __u8 packet_proto(const struct packet *p)
{
	if (packet_is(p, ETH_P_IP))
		return IPPROTO_IPIP;
	if (packet_is(p, ETH_P_IPV6))
		return IPPROTO_IPV6;
	return IPPROTO_NONE;
}

static __always_inline __u8 ipv6_tclass(const struct ipv6hdr *ip6)
{
	return ip6->priority << 4 | ip6->flow_lbl[0] >> 4;
}

/* Returns the traffic class from the first two octets of an IP header. */
static __always_inline __u8 tclass_of(const __u8 *head, bool ipv4)
{
	return ipv4 ? head[1] : head[0] << 4 | head[1] >> 4;
}

static __always_inline bool same_words(const void *a, const void *b, int count)
{
	__u32 differs = 0;

	for (int i = 0; i < count; i++)
		differs |= ((const __u32 *)a)[i] ^ ((const __u32 *)b)[i];
	return !differs;
}

static __always_inline bool covers(const volatile struct srpcc_prefix *prefix,
				   const struct srpcc_addr *addr)
{
	__be32 differs = 0;

	for (int i = 0; i < 4; i++)
		differs |= (addr->word[i] & prefix->mask.word[i]) ^ prefix->addr.word[i];
	return !differs;
}

static __always_inline __sum16 fold_sum(__u32 sum)
{
	sum = (sum & 0xffff) + (sum >> 16);
	return ~(sum + (sum >> 16));
}

/* Returns the number of octets from @off to the payload of a GSO packet, through any IP tunnels. */
SUBPROGRAM __u32 gso_header_len(context_t *ctx, __u32 off, __u32 proto)
{
	const struct packet p = { .ctx = ctx };
	struct chain c = { off, proto };
	__u8 head[10];

	for (int i = 0; i < MAX_HEADER_CHAIN; i++) {
		if (c.proto == IPPROTO_TCP) {
			if (packet_load(&p, c.off + TCP_DATA_OFFSET, head, 1))
				c.off += (head[0] >> 4) * 4;
			break;
		}
		if (is_extension(c.proto)) {
			if (!skip_extension(&p, &c))
				break;
			continue;
		}
		if ((c.proto != IPPROTO_IPIP && c.proto != IPPROTO_IPV6) ||
		    !packet_load(&p, c.off, head, sizeof(head))) {
			c.off += UDP_HLEN;
			break;
		}
		if (c.proto == IPPROTO_IPIP) {
			c.off += (head[0] & 0xf) * 4;
			c.proto = head[__builtin_offsetof(struct iphdr, protocol)];
		} else {
			c.off += sizeof(struct ipv6hdr);
			c.proto = head[__builtin_offsetof(struct ipv6hdr, nexthdr)];
		}
	}
	return c.off - off;
}

/*
 * Fills in the sizes in @flow for the last @len octets of the packet. These begin @extra
 * octets before the header @inner. Both ends of a path count with this function.
 */
static __always_inline void measure(const struct packet *p, const struct chain *inner, __u32 extra,
				    __u32 len, struct flow *flow)
{
	__u32 mss = packet_gso_size(p), head, segs;

	flow->len = flow->wire_len = len;
	flow->amount.packets = 1;
	flow->amount.bytes = len;
	if (!mss)
		return;

	/* The skb's own gso_segs is 0 once eBPF or a guest has handled it. */
	head = gso_header_len(p->ctx, inner->off, inner->proto) + extra;
	if (len <= head + mss)
		return;
	segs = (len - head + mss - 1) / mss;
	flow->wire_len = head + mss;
	flow->amount.packets = segs;
	flow->amount.bytes += (segs - 1) * head;
}

/*
 * Hashes the IP packet at @off and notes its traffic class and hop limit.
 * Fragments are hashed without ports, so that they stay together.
 */
SUBPROGRAM int read_flow(context_t *ctx, __u32 off, __u32 proto, struct flow *flow)
{
	const struct packet p = { .ctx = ctx };
	__u32 hash = config.hash_seed, label = 0, ports;
	struct chain c;

	if (!flow)
		return false;
	if (proto == IPPROTO_IPIP) {
		struct iphdr ip;

		if (!packet_load(&p, off, &ip, sizeof(ip)) || ip.version != 4 || ip.ihl < 5)
			return false;
		hash = srpcc_hash_words(hash, ip.saddr, ip.daddr);
		flow->tclass = ip.tos;
		flow->hop_limit = ip.ttl;
		c.off = off + ip.ihl * 4;
		c.proto = ip.protocol;
		if (ip.frag_off & bpf_htons(IP_MF | IP_OFFSET))
			c.proto = IPPROTO_FRAGMENT;
	} else {
		struct ipv6hdr ip6;

		if (!packet_load(&p, off, &ip6, sizeof(ip6)) || ip6.version != 6)
			return false;
		for (int i = 0; i < 4; i++)
			hash = srpcc_hash_words(hash, ip6.saddr.s6_addr32[i],
						ip6.daddr.s6_addr32[i]);
		label = (ip6.flow_lbl[0] & 0xf) << 16 | ip6.flow_lbl[1] << 8 | ip6.flow_lbl[2];
		flow->tclass = ipv6_tclass(&ip6);
		flow->hop_limit = ip6.hop_limit;
		c.off = off + sizeof(ip6);
		c.proto = ip6.nexthdr;
		skip_extensions(&p, &c, false);
	}

	if (!has_ports(c.proto) || !packet_load(&p, c.off, &ports, sizeof(ports)))
		ports = label;
	flow->hash = srpcc_hash_finish(hash, ports, c.proto);
	return true;
}

#endif
