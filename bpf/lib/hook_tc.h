/* SPDX-License-Identifier: GPL-2.0 */
/* A packet at a tc hook. */
#ifndef BPF_LIB_HOOK_TC_H
#define BPF_LIB_HOOK_TC_H

#include <linux/pkt_cls.h>

#define EALREADY 114
#define MAX_LINK_AND_IP 256 /* on a GRE device, the outer headers count as the link's */

/* Flags of bpf_skb_adjust_room() that older headers lack. The last came with Linux 7.3. */
#define ROOM_DECAP_TO_IPV4 (1ULL << 7)
#define ROOM_DECAP_TO_IPV6 (1ULL << 8)
#define ROOM_DECAP_IPXIP6 (1ULL << 12)

/* Global, so that the verifier walks it once rather than once for each caller. */
#define SUBPROGRAM __noinline
#define FOR_HOOK(name) name

enum verdict {
	VERDICT_PASS = TC_ACT_UNSPEC, /* other filters on the hook still get their turn */
	VERDICT_DROP = TC_ACT_SHOT,
	VERDICT_SENT = TC_ACT_REDIRECT,
	VERDICT_TAKEN = TC_ACT_SHOT, /* it was for us; tcx would let a stolen packet go on */
	VERDICT_REFUSED = VERDICT_DROP, /* a check has failed, and has counted the drop */
	VERDICT_AGAIN = 100, /* it is now for another of our SIDs; the kernel never sees this */
};

static __always_inline enum verdict drop(enum srpcc_event reason)
{
	count_event(reason, 1);
	return VERDICT_DROP;
}

/* For a packet whose editing has failed half-way. */
static __always_inline enum verdict drop_damaged(void)
{
	return drop(SRPCC_EV_NO_BUFFER);
}

static __always_inline __u32 packet_len(const struct packet *p)
{
	return p->ctx->len;
}

/* Returns the payload size of each segment that this packet will be cut into, or 0. */
static __always_inline __u32 packet_gso_size(const struct packet *p)
{
	return p->ctx->gso_size;
}

static __always_inline bool packet_is(const struct packet *p, __u16 ethertype)
{
	return p->ctx->protocol == bpf_htons(ethertype);
}

/* Returns the device whose hook the packet is at. */
static __always_inline __u32 packet_device(const struct packet *p)
{
	return p->ctx->ifindex;
}

static __always_inline __u32 packet_iif(const struct packet *p)
{
	return p->ctx->ingress_ifindex;
}

static __always_inline __u32 packet_mark(const struct packet *p)
{
	return p->ctx->mark;
}

static __always_inline void packet_set_mark(struct packet *p, __u32 mark)
{
	p->ctx->mark = mark;
}

static __always_inline void packet_set_ce(struct packet *p)
{
	bpf_skb_ecn_set_ce(p->ctx);
}

/* Whether the device has verified the checksum of the packet's outermost UDP or TCP header. */
static __always_inline bool packet_checksum_is_verified(const struct packet *p)
{
	return bpf_csum_level(p->ctx, BPF_CSUM_LEVEL_QUERY) >= 0;
}

static __always_inline bool packet_load(const struct packet *p, __u32 off, void *to, __u32 len)
{
	return !bpf_skb_load_bytes(p->ctx, off, to, len);
}

/* Like packet_load(), but @off counts from the IP header. This works without Ethernet too. */
static __always_inline bool packet_load_ip(const struct packet *p, __u32 off, void *to, __u32 len)
{
	const __u32 headers = packet_len(p) < MAX_LINK_AND_IP ? packet_len(p) : MAX_LINK_AND_IP;

	if (!bpf_skb_load_bytes_relative(p->ctx, off, to, len, BPF_HDR_START_NET))
		return true;
	/* That helper reads only the first buffer. */
	bpf_skb_pull_data(p->ctx, headers);
	return !bpf_skb_load_bytes_relative(p->ctx, off, to, len, BPF_HDR_START_NET);
}

static __always_inline bool packet_store(struct packet *p, __u32 off, const void *from, __u32 len)
{
	return !bpf_skb_store_bytes(p->ctx, off, from, len, 0);
}

/*
 * Like packet_store(), for a received packet that stays in this stack. It updates the NIC's
 * checksum.
 */
static __always_inline bool packet_edit(struct packet *p, __u32 off, const void *from, __u32 len)
{
	return !bpf_skb_store_bytes(p->ctx, off, from, len, BPF_F_RECOMPUTE_CSUM);
}

/* Mends the IPv4 header's checksum, after two of its octets have changed. */
static __always_inline bool packet_mend_ipv4_sum(struct packet *p, __be16 before, __be16 after)
{
	return !bpf_l3_csum_replace(p->ctx, ETH_HLEN + __builtin_offsetof(struct iphdr, check),
				    before, after, sizeof(after));
}

static __always_inline bool packet_mend_udp_sum(struct packet *p, __u32 off, __u32 difference)
{
	return !bpf_l4_csum_replace(p->ctx, off, 0, difference, BPF_F_MARK_MANGLED_0);
}

static __always_inline bool packet_trim(struct packet *p, __u32 len)
{
	return !bpf_skb_change_tail(p->ctx, len, 0);
}

/* Inserts @len octets after the Ethernet header, for a header of the packet's own family. */
static __always_inline long packet_push(struct packet *p, __s32 len)
{
	return bpf_skb_adjust_room(p->ctx, len, BPF_ADJ_ROOM_MAC, BPF_F_ADJ_ROOM_FIXED_GSO);
}

/* Makes space for an outer IPv6 header. Returns -EALREADY if offloads already see a tunnel here. */
static __always_inline long packet_push_tunnel(struct packet *p, __s32 len)
{
	return bpf_skb_adjust_room(p->ctx, len, BPF_ADJ_ROOM_MAC,
				   BPF_F_ADJ_ROOM_FIXED_GSO | BPF_F_ADJ_ROOM_ENCAP_L3_IPV6);
}

#define FAMILY_GAP ((__s32)(sizeof(struct ipv6hdr) - sizeof(struct iphdr)))

/*
 * Makes space for an outer IPv6 header, and leaves the offloads' offsets at the tunnel they
 * know.
 */
static __always_inline long packet_push_nested(struct packet *p, __s32 len)
{
	long ret;

	if (packet_is(p, ETH_P_IPV6))
		return packet_push(p, len);
	ret = bpf_skb_change_proto(p->ctx, bpf_htons(ETH_P_IPV6), 0);
	if (ret)
		return ret;
	return packet_push(p, len - FAMILY_GAP);
}

/* Removes an outer IPv6 header of @len octets, extension headers included. */
static __always_inline bool packet_pop_tunnel(struct packet *p, __s32 len, bool to_ipv4)
{
	const __u64 flags = BPF_F_ADJ_ROOM_FIXED_GSO | ROOM_DECAP_IPXIP6 |
			    (to_ipv4 ? ROOM_DECAP_TO_IPV4 : ROOM_DECAP_TO_IPV6);

	/* Only this makes the offloads forget the tunnel. An older kernel refuses it. */
	if (packet_gso_size(p) && !bpf_skb_adjust_room(p->ctx, -len, BPF_ADJ_ROOM_MAC, flags))
		return !to_ipv4 || packet_set_ethertype(p, ETH_P_IP);
	/* Before Linux 6.3 only this helper can change the protocol. */
	if (to_ipv4) {
		if (bpf_skb_change_proto(p->ctx, bpf_htons(ETH_P_IP), 0))
			return false;
		if (!packet_set_ethertype(p, ETH_P_IP))
			return false;
		len -= FAMILY_GAP;
	}
	return !packet_push(p, -len);
}

/*
 * Sets the skb's protocol, which no helper does, while those that resize a packet take only
 * IP. Popping a VLAN tag out of the frame makes the kernel read the protocol anew. The
 * first tag that is pushed stays in the skb, so it takes a second to put one into the
 * frame.
 */
static __always_inline bool packet_set_protocol(struct packet *p, __u16 ethertype)
{
	if (!packet_set_ethertype(p, ethertype))
		return false;
	if (bpf_skb_vlan_push(p->ctx, bpf_htons(ETH_P_8021Q), 0))
		return false;
	if (bpf_skb_vlan_push(p->ctx, bpf_htons(ETH_P_8021Q), 0))
		return false;
	if (bpf_skb_vlan_pop(p->ctx))
		return false;
	return !bpf_skb_vlan_pop(p->ctx);
}

/* Removes @len octets of labels. @ethertype is that of what follows them. */
static __always_inline bool packet_pop_labels(struct packet *p, __s32 len, __u16 ethertype)
{
	if (!packet_set_protocol(p, ETH_P_IP))
		return false;
	if (packet_push(p, -len))
		return false;
	if (ethertype == ETH_P_IP)
		return true;
	return packet_set_protocol(p, ethertype);
}

/* Pushes @len octets of @labels onto an IP packet, which must not be a GSO packet. */
static __always_inline bool packet_push_labels(struct packet *p, const void *labels, __u64 len)
{
	if (packet_push(p, len))
		return false;
	if (bpf_skb_store_bytes(p->ctx, ETH_HLEN, labels, len, BPF_F_RECOMPUTE_CSUM))
		return false;
	return packet_set_protocol(p, ETH_P_MPLS_UC);
}

static __always_inline long packet_route(struct packet *p, struct bpf_fib_lookup *fib)
{
	return bpf_fib_lookup(p->ctx, fib, sizeof(*fib), 0);
}

static __always_inline __u32 packet_device_mtu(struct packet *p, __u32 ifindex)
{
	__u32 mtu = 0;

	bpf_check_mtu(p->ctx, ifindex, &mtu, 0, 0);
	return mtu;
}

/*
 * Sends the packet through the neighbour layer, which resolves the next hop and keeps
 * probing it.
 */
static __always_inline enum verdict packet_send(__u32 ifindex, __u32 family, const __be32 *nexthop)
{
	struct bpf_redir_neigh neigh = { .nh_family = family };

	__builtin_memcpy(neigh.ipv6_nh, nexthop, sizeof(neigh.ipv6_nh));
	return bpf_redirect_neigh(ifindex, &neigh, sizeof(neigh), 0);
}

/* Sends the frame with the Ethernet header that it has. */
static __always_inline enum verdict packet_transmit(__u32 ifindex)
{
	return bpf_redirect(ifindex, 0);
}

static __always_inline enum verdict packet_to_anchor(struct packet *p, __u8 job, __u32 number)
{
	const __u8 mac[ETH_ALEN] = { SRPCC_MAC_0,  SRPCC_MAC_1, job,
				     number >> 16, number >> 8, number };

	if (!packet_store(p, 0, mac, ETH_ALEN))
		return drop(SRPCC_EV_NO_BUFFER);
	return packet_transmit(config.anchor_ifindex);
}

/* Hands the packet to the stack as if @ifindex, whose address is @mac, had just received it. */
static __always_inline enum verdict packet_receive(struct packet *p, __u32 ifindex, const __u8 *mac)
{
	if (!packet_store(p, 0, mac, ETH_ALEN))
		return drop(SRPCC_EV_NO_BUFFER);
	return bpf_redirect(ifindex, BPF_F_INGRESS);
}

#define PEER_MAC ((const __u8[ETH_ALEN]){ SRPCC_MAC_0, SRPCC_MAC_1, SRPCC_JOB_STACK })

static __always_inline enum verdict packet_to_stack(struct packet *p)
{
	packet_set_mark(p, 0);
	return packet_receive(p, config.peer_ifindex, PEER_MAC);
}

static __always_inline enum verdict packet_receive_again(const struct packet *p)
{
	return bpf_redirect(packet_device(p), BPF_F_INGRESS);
}

/*
 * Like packet_to_stack(), for a packet that is leaving by the anchor and so reaches the
 * peer anyway.
 */
static __always_inline enum verdict packet_to_peer(struct packet *p)
{
	if (!packet_store(p, 0, PEER_MAC, ETH_ALEN))
		return drop(SRPCC_EV_NO_BUFFER);
	return VERDICT_PASS;
}

/* Sends a clone out of the anchor, with @job in place of the packet's own. */
static __always_inline bool packet_clone_for(struct packet *p, __u8 job)
{
	__u8 own;

	if (!packet_load(p, 2, &own, 1) || !packet_store(p, 2, &job, 1))
		return false;
	bpf_clone_redirect(p->ctx, config.anchor_ifindex, 0);
	return packet_store(p, 2, &own, 1);
}

/*
 * Sends the packet from the anchor's egress to its ingress, where it arrives whole but
 * without a route.
 */
static __always_inline enum verdict packet_recirculate(void)
{
	return bpf_redirect(config.anchor_ifindex, BPF_F_INGRESS);
}

/*
 * Sends the packet through the peer to the anchor's ingress. It arrives segmented, with
 * its checksums made, and without a route.
 */
static __always_inline enum verdict packet_resegment(void)
{
	return bpf_redirect(config.peer_ifindex, 0);
}

#endif
