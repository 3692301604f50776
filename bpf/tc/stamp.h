/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The kernel's part in STAMP (RFC 8762, RFC 8972). Probes get their timestamps
 * and packet counts here, in line with the traffic that those describe.
 */
#ifndef BPF_TC_STAMP_H
#define BPF_TC_STAMP_H

#include "bpf/lib/route.h"
#include "bpf/sr/probe.h"

#define NSEC_PER_SEC 1000000000ULL
#define STAMP_TIMESTAMP 4
#define REFLECTOR_BURST 100
#define SMALL_PROBE 160
#define MAX_CPUS 1024

static __always_inline __u64 sum_packets(void *map, const void *key)
{
	__u64 sum = 0;

	for (__u32 cpu = 0; cpu < MAX_CPUS; cpu++) {
		const struct srpcc_counter *counter = bpf_map_lookup_percpu_elem(map, key, cpu);

		if (!counter)
			break;
		sum += counter->packets;
	}
	return sum;
}

__noinline __u64 psid_packets(const struct srpcc_addr *psid)
{
	struct srpcc_addr key;

	if (!psid)
		return 0;
	key = *psid; /* Linux 6.1 refuses a key that points into an argument */
	return sum_packets(&psids, &key);
}

__noinline __u64 list_packets(__u32 key)
{
	return sum_packets(&counters, &key);
}

/* Gives the agent a record with @max_len octets for the datagram. Its size must be a constant. */
static __always_inline bool pass_to_agent(const struct packet *p, const struct probe *probe,
					  bool ipv4, const struct srpcc_addr *psid,
					  const __u32 max_len)
{
	struct srpcc_probe_news *record =
		bpf_ringbuf_reserve(&probes, sizeof(*record) + max_len, 0);
	const __u16 len = bpf_ntohs(probe->udp.len);

	if (!record)
		return false;
	record->time = bpf_ktime_get_ns();
	record->packets = psid_packets(psid);
	record->psid = *psid;
	record->src = probe->ends.src;
	record->dst = probe->ends.dst;
	record->len = len;
	record->ttl = probe->ends.ttl;
	record->ipv4 = ipv4;
	record->reserved = 0;
	if (!len || len > max_len ||
	    !packet_load(p, probe->ends.udp_off, record + 1, bounded_len(len, 1, max_len))) {
		bpf_ringbuf_discard(record, 0);
		return false;
	}
	bpf_ringbuf_submit(record, 0);
	return true;
}

/* A probe for our reflector or sender goes to the agent, if it came by a known path. */
__noinline int take_probe(struct __sk_buff *skb, __u32 off, __u32 proto,
			  const struct srpcc_addr *psid)
{
	const struct packet p = { .ctx = skb };
	const bool ipv4 = proto == IPPROTO_IPIP;
	struct probe probe = {};
	struct srpcc_addr key;
	bool delivered;

	if (!psid || !read_probe(&p, off, proto, &probe))
		return VERDICT_PASS;
	key = *psid; /* Linux 6.1 refuses a key that points into an argument */
	if (!bpf_map_lookup_elem(&psids, &key))
		return VERDICT_PASS;
	if (probe.udp.dest != egress.port) {
		if (probe.udp.dest != egress.sender_port)
			return VERDICT_PASS;
	} else if (!egress.interval_ns) {
		return VERDICT_PASS;
	} else if (!take_token(&egress.full_at, bpf_ktime_get_ns(), egress.interval_ns,
			       REFLECTOR_BURST)) {
		return drop(SRPCC_EV_PROBE_RATE);
	}
	if (bpf_ntohs(probe.udp.len) <= SMALL_PROBE)
		delivered = pass_to_agent(&p, &probe, ipv4, &key, SMALL_PROBE);
	else
		delivered = pass_to_agent(&p, &probe, ipv4, &key, SRPCC_MAX_PROBE);
	return delivered ? VERDICT_TAKEN : drop(SRPCC_EV_PROBE_RATE);
}

/* Fills in a probe of the agent's, as struct srpcc_probe_offsets says. */
static __always_inline bool stamp_probe(struct packet *p, __u32 counter)
{
	struct srpcc_probe_offsets at;
	__be32 before[3] = {}, after[3] = {};
	__u32 udp;
	__u64 ns;

	if (!packet_load(p, ETH_ALEN, &at, sizeof(at)))
		return false;
	udp = bpf_ntohs(at.udp);
	if (!packet_load(p, udp + UDP_HLEN + STAMP_TIMESTAMP, before, sizeof(ns)))
		return false;
	after[2] = at.counter ? bpf_htonl(list_packets(counter)) : 0;
	ns = ((__u64)bpf_ntohl(before[0]) << 32 | bpf_ntohl(before[1])) + bpf_ktime_get_ns();
	after[0] = bpf_htonl(ns / NSEC_PER_SEC);
	after[1] = bpf_htonl((ns % NSEC_PER_SEC << 32) / NSEC_PER_SEC);
	if (!packet_store(p, udp + UDP_HLEN + STAMP_TIMESTAMP, after, sizeof(ns)))
		return false;
	if (at.counter && !packet_store(p, bpf_ntohs(at.counter), &after[2], sizeof(*after)))
		return false;
	return packet_mend_udp_sum(p, udp + __builtin_offsetof(struct udphdr, check),
				   bpf_csum_diff(before, sizeof(before), after, sizeof(after), 0));
}

static __noinline enum verdict send_probe(struct packet *p, __u32 counter)
{
	struct bpf_fib_lookup fib = {};
	const bool routed = !packet_is(p, ETH_P_MPLS_UC) && route_own(p, &fib);

	if (!stamp_probe(p, counter))
		return drop(SRPCC_EV_MALFORMED);
	if (packet_is(p, ETH_P_MPLS_UC))
		return packet_to_peer(p);
	return routed ? packet_send(fib.ifindex, fib.family, fib.ipv6_dst) : packet_to_stack(p);
}

#endif
