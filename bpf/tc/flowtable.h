/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A flowtable does not understand an IPv4 route with an IPv6 gateway. It sends the packet to the
 * anchor, but asks ARP for its destination. The answer is an address that stands for "look it up".
 */
#ifndef BPF_TC_FLOWTABLE_H
#define BPF_TC_FLOWTABLE_H

#include "bpf/lib/parse.h"

#define ARP_REQUEST 1
#define ARP_REPLY 2

struct arp_frame {
	__u8 to[ETH_ALEN], from[ETH_ALEN];
	__be16 ethertype, hardware, protocol;
	__u8 hardware_len, protocol_len;
	__be16 operation;
	__u8 sender_mac[ETH_ALEN], sender_ip[4], target_mac[ETH_ALEN], target_ip[4];
};

static __noinline enum verdict answer_arp(struct packet *p)
{
	const __u8 lookup[ETH_ALEN] = { SRPCC_MAC_0, SRPCC_MAC_1, SRPCC_JOB_LOOKUP };
	struct arp_frame request, reply;

	if (!packet_load(p, 0, &request, sizeof(request)) ||
	    request.operation != bpf_htons(ARP_REQUEST))
		return VERDICT_DROP;
	reply = request;
	reply.operation = bpf_htons(ARP_REPLY);
	__builtin_memcpy(reply.to, request.from, ETH_ALEN);
	__builtin_memcpy(reply.from, lookup, ETH_ALEN);
	__builtin_memcpy(reply.sender_mac, lookup, ETH_ALEN);
	__builtin_memcpy(reply.sender_ip, request.target_ip, sizeof(reply.sender_ip));
	__builtin_memcpy(reply.target_mac, request.sender_mac, ETH_ALEN);
	__builtin_memcpy(reply.target_ip, request.sender_ip, sizeof(reply.target_ip));
	if (!packet_store(p, 0, &reply, sizeof(reply)))
		return VERDICT_DROP;
	return packet_recirculate();
}

/* Returns VERDICT_PASS if the packet is still steered. Its frame then has the address of its job. */
static __noinline enum verdict look_up_job(struct packet *p)
{
	struct bpf_fib_lookup fib = { .family = AF_INET, .ifindex = packet_iif(p), .tot_len = 1 };
	struct iphdr ip;
	long ret;

	if (config.needs_stack || !packet_is(p, ETH_P_IP) ||
	    !packet_load(p, ETH_HLEN, &ip, sizeof(ip)))
		return drop(SRPCC_EV_NO_ROUTE);
	fib.tos = ip.tos;
	fib.l4_protocol = ip.protocol;
	fib.ipv4_src = ip.saddr;
	fib.ipv4_dst = ip.daddr;
	/* A flowtable takes no packet with options. */
	if (has_ports(ip.protocol))
		packet_load(p, ETH_HLEN + sizeof(ip), &fib.sport,
			    sizeof(fib.sport) + sizeof(fib.dport));
	ret = packet_route(p, &fib);
	if (ret != BPF_FIB_LKUP_RET_SUCCESS && ret != BPF_FIB_LKUP_RET_NO_NEIGH)
		return drop(SRPCC_EV_NO_ROUTE);
	if (fib.ifindex != config.anchor_ifindex)
		return packet_send(fib.ifindex, fib.family, fib.ipv6_dst);
	return packet_store(p, 0, fib.dmac, ETH_ALEN) ? VERDICT_PASS : drop(SRPCC_EV_NO_BUFFER);
}

#endif
