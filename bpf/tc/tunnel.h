/* SPDX-License-Identifier: GPL-2.0 */
/*
 * SR-MPLS over UDP (RFC 8663, RFC 7510). The kernel switches the labels. A route whose next
 * hop is a tunnel leads to the anchor, where the frame gets its IP and UDP headers.
 */
#ifndef BPF_TC_TUNNEL_H
#define BPF_TC_TUNNEL_H

#include "bpf/sr/ecn.h"
#include "bpf/tc/icmp.h"
#include "bpf/tc/labels.h"

#include <linux/udp.h>

#define LABEL_IPV4_NULL 0
#define LABEL_IPV6_NULL 2
#define ENTROPY_BITS 14
#define ENTROPY_PORTS 0xc000 /* RFC 7510 section 3 */
#define UDP_CHUNK 64
#define UDP_CHECK __builtin_offsetof(struct udphdr, check)

/* Returns the sum of the @len octets at @off, which are a UDP datagram, or a negative number. */
__noinline __s64 sum_datagram(struct __sk_buff *skb, __u32 off, __u32 len)
{
	const struct packet p = { .ctx = skb };
	__s64 sum = 0;

	for (__u32 done = 0; done < SRPCC_MAX_TUNNEL_MTU + UDP_HLEN; done += UDP_CHUNK) {
		__be32 chunk[UDP_CHUNK / 4] = {};
		const __u32 left = unbounded(len) - done;

		if (!packet_load(&p, off + done, chunk, bounded_len(left, 1, UDP_CHUNK)))
			break;
		sum = bpf_csum_diff(NULL, 0, chunk, sizeof(chunk), sum);
		if (unbounded(len) <= done + UDP_CHUNK)
			return sum;
	}
	return -1;
}

/*
 * Returns the checksum of a datagram of @len octets, or a negative number. The two prefixes of
 * IPv4-mapped addresses add nothing to a one's complement sum.
 */
static __always_inline __s32 udp_checksum(const struct packet *p, struct endpoints *ends, __u32 len)
{
	__be32 rest = bpf_htonl(IPPROTO_UDP << 16 | len);
	__s64 sum = sum_datagram(p->ctx, ends->udp_off, len);

	if (sum < 0)
		return -1;
	sum = bpf_csum_diff(NULL, 0, ends->src.word, 2 * sizeof(ends->src), sum);
	return fold_sum(bpf_csum_diff(NULL, 0, &rest, sizeof(rest), sum));
}

/* Gives a packet whose last label has been popped an explicit null (RFC 8663 section 3.2.1). */
static __always_inline bool push_null(struct packet *p, const struct flow *flow)
{
	const __u32 label = packet_is(p, ETH_P_IP) ? LABEL_IPV4_NULL : LABEL_IPV6_NULL;
	const __be32 entry = bpf_htonl(label << MPLS_LABEL_SHIFT | MPLS_BOTTOM | flow->hop_limit);

	return packet_push_labels(p, &entry, sizeof(entry));
}

/* Makes room for a header of @len octets and @ethertype before the labels, and writes it. */
static __always_inline bool push_header(struct packet *p, __u16 ethertype, const void *header,
					__u32 len)
{
	return packet_set_protocol(p, ethertype) && !packet_push(p, len) &&
	       packet_store(p, ETH_HLEN, header, len);
}

static __always_inline struct udphdr udp_header(const struct packet *p, const struct flow *flow)
{
	return (struct udphdr){ bpf_htons(ENTROPY_PORTS | flow->hash), bpf_htons(SRPCC_MPLS_PORT),
				bpf_htons(UDP_HLEN + packet_len(p) - ETH_HLEN) };
}

/* The far end may know nothing of ECN, so the outer header claims none (RFC 6040 section 4.3). */
static __always_inline __u8 outer_tclass(const struct flow *flow)
{
	return flow->tclass & ~ECN_MASK;
}

/* RFC 7510 section 3 recommends no UDP checksum over IPv4, and requires one over IPv6. */
static __noinline bool push_udp4(struct packet *p, const struct srpcc_tunnel *tunnel,
				 const struct flow *flow)
{
	struct {
		struct iphdr ip;
		struct udphdr udp;
	} h = { .udp = udp_header(p, flow) };

	h.ip = (struct iphdr){
		.version = 4,
		.ihl = 5,
		.tos = outer_tclass(flow),
		.tot_len = bpf_htons(sizeof(h.ip) + bpf_ntohs(h.udp.len)),
		.frag_off = bpf_htons(IP_DF),
		.ttl = SRPCC_HOP_LIMIT,
		.protocol = IPPROTO_UDP,
		.saddr = tunnel->src.word[3],
		.daddr = tunnel->dst.word[3],
	};
	h.ip.check = fold_sum(bpf_csum_diff(NULL, 0, (__be32 *)&h.ip, sizeof(h.ip), 0));
	return push_header(p, ETH_P_IP, &h, sizeof(h));
}

static __noinline bool push_udp6(struct packet *p, const struct srpcc_tunnel *tunnel,
				 const struct flow *flow)
{
	struct endpoints ends = { tunnel->src, tunnel->dst, ETH_HLEN + sizeof(struct ipv6hdr) };
	struct {
		__be32 flowinfo;
		__be16 payload_len;
		__u8 nexthdr;
		__u8 hop_limit;
		struct srpcc_addr src, dst;
		struct udphdr udp;
	} h = { bpf_htonl(6 << 28 | outer_tclass(flow) << 20 | flow_label(flow)),
		.nexthdr = IPPROTO_UDP,
		SRPCC_HOP_LIMIT,
		tunnel->src,
		tunnel->dst,
		udp_header(p, flow) };
	__s32 check;

	h.payload_len = h.udp.len;
	if (!push_header(p, ETH_P_IPV6, &h, sizeof(h)))
		return false;
	check = udp_checksum(p, &ends, bpf_ntohs(h.udp.len));
	h.udp.check = check ?: 0xffff;
	return check >= 0 &&
	       packet_store(p, ends.udp_off + UDP_CHECK, &h.udp.check, sizeof(h.udp.check));
}

/*
 * Turns the packet under the labels at @c into the error that tells its sender of the MTU. This
 * node may have no route to that sender, so the error goes on under the same labels, and the
 * egress sends it back (RFC 3032 section 2.3.2).
 */
static __always_inline bool answer_too_big(struct packet *p, const struct srpcc_tunnel *tunnel,
					   const struct chain *c)
{
	const __u32 labels = c->off - ETH_HLEN;
	const struct srpcc_addr source = tunnel->error_source;

	refuse(p, SRPCC_EV_TOO_BIG, PROBLEM_TOO_BIG, tunnel->mtu - labels);
	if (c->proto == IPPROTO_NONE || !save_labels(p->ctx, 0, labels) ||
	    !pop_labels(p, labels, c))
		return false;
	return icmp_build(p, &source) && push_labels(p->ctx, SRPCC_HOP_LIMIT) &&
	       packet_len(p) - ETH_HLEN <= tunnel->mtu;
}

/* Sends a frame on the anchor into tunnel @key. With @again, it has been through packet_resegment(). */
__noinline int send_in_udp(struct __sk_buff *skb, __u32 key, __u32 again)
{
	const struct srpcc_tunnel *tunnel = bpf_map_lookup_elem(&tunnels, &key);
	struct packet p = { .ctx = skb };
	const struct srpcc_tunnel_hop *hop;
	const bool labelled = packet_is(&p, ETH_P_MPLS_UC);
	struct flow flow = {};
	struct chain c = {};

	/* eBPF cannot tell the offloads about labels. */
	if (!again)
		return packet_resegment();
	if (!tunnel || !tunnel->count)
		return drop(SRPCC_EV_NO_ROUTE);
	if (!read_payload(&p, ETH_HLEN, !labelled, &c, &flow))
		return drop(SRPCC_EV_MALFORMED);
	if (!labelled) {
		if (!push_null(&p, &flow))
			return drop_damaged();
		c.off += MPLS_HLEN;
	}
	if (packet_len(&p) - ETH_HLEN > tunnel->mtu && !answer_too_big(&p, tunnel, &c))
		return VERDICT_DROP;
	set_traffic_class(&p);
	if (!(tunnel->is_ipv4 ? push_udp4(&p, tunnel, &flow) : push_udp6(&p, tunnel, &flow)))
		return drop_damaged();
	if (has_ipsec() && is_for_ipsec(skb))
		return packet_to_stack(&p);
	hop = &tunnel->hops[bounded_index((flow.hash >> ENTROPY_BITS) % tunnel->count,
					  SRPCC_TUNNEL_HOPS)];
	return packet_send(hop->ifindex, hop->family, hop->addr.word);
}

static __always_inline bool has_good_ip_header(const struct packet *p, const struct endpoints *ends)
{
	__be32 header[sizeof(struct iphdr) / 4];

	if (!packet_is(p, ETH_P_IP))
		return true;
	return ends->udp_off == ETH_HLEN + sizeof(header) &&
	       packet_load(p, ETH_HLEN, header, sizeof(header)) &&
	       !fold_sum(bpf_csum_diff(NULL, 0, header, sizeof(header), 0));
}

/* No zero checksum is accepted over IPv6 (RFC 7510 section 3.1). */
static __always_inline bool has_good_checksum(const struct packet *p, struct endpoints *ends,
					      const struct udphdr *udp)
{
	if (!udp->check)
		return packet_is(p, ETH_P_IP);
	return packet_checksum_is_verified(p) || !udp_checksum(p, ends, bpf_ntohs(udp->len));
}

/*
 * Leaves the labels of a datagram that is for this node. With @again, it has been through
 * packet_resegment(). An offload may have joined datagrams, or left their checksums unmade.
 */
__noinline int take_from_udp(struct __sk_buff *skb, __u32 again)
{
	struct packet p = { .ctx = skb };
	struct endpoints ends = {};
	struct udphdr udp;
	__u8 head[2];
	__u32 end;

	if (!read_udp(&p, ETH_HLEN, packet_proto(&p), &ends) ||
	    !packet_load(&p, ends.udp_off, &udp, sizeof(udp)) ||
	    udp.dest != bpf_htons(SRPCC_MPLS_PORT) || !bpf_map_lookup_elem(&tunnel_ends, &ends.dst))
		return VERDICT_PASS;
	if (packet_gso_size(&p) || !has_good_checksum(&p, &ends, &udp))
		return again ? drop(SRPCC_EV_MALFORMED) :
			       packet_to_anchor(&p, SRPCC_JOB_TUNNEL_END, 0);
	end = ends.udp_off + bpf_ntohs(udp.len);
	if (end > packet_len(&p) || bpf_ntohs(udp.len) < UDP_HLEN + MPLS_HLEN ||
	    !has_good_ip_header(&p, &ends) || !packet_load(&p, ETH_HLEN, head, sizeof(head)))
		return drop(SRPCC_EV_MALFORMED);
	/* A label has no place for the mark (RFC 6040 section 4.2). */
	if ((tclass_of(head, packet_is(&p, ETH_P_IP)) & ECN_MASK) == ECN_CE)
		return drop(SRPCC_EV_CONGESTION);
	if (end < packet_len(&p) && !packet_trim(&p, end))
		return drop_damaged();
	if (!packet_pop_labels(&p, ends.udp_off + UDP_HLEN - ETH_HLEN, ETH_P_MPLS_UC))
		return drop_damaged();
	return packet_to_stack(&p);
}

#endif
