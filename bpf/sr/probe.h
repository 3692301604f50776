/* SPDX-License-Identifier: GPL-2.0 */
/* Telling a STAMP probe from traffic. */
#ifndef BPF_SR_PROBE_H
#define BPF_SR_PROBE_H

#include <linux/udp.h>

#include "bpf/lib/parse.h"

#define STAMP_TTL 255

struct probe {
	struct endpoints ends;
	struct udphdr udp;
};

static __always_inline bool is_loopback(const struct srpcc_addr *addr)
{
	if (addr->word[0] || addr->word[1])
		return false;
	if (!addr->word[2])
		return addr->word[3] == bpf_htonl(1);
	return addr->word[2] == bpf_htonl(0xffff) && bpf_ntohl(addr->word[3]) >> 24 == 127;
}

/*
 * No packet that a head-end has forwarded looks like a probe: it has lost a
 * hop, and is not to a loopback address (RFC 9503 Appendix A).
 */
static __always_inline bool read_probe(const struct packet *p, __u32 off, __u32 proto,
				       struct probe *probe)
{
	struct endpoints *ends = &probe->ends;

	if (!read_udp(p, off, proto, ends))
		return false;
	if (ends->ttl != STAMP_TTL && !is_loopback(&ends->dst))
		return false;
	if (!packet_load(p, ends->udp_off, &probe->udp, sizeof(probe->udp)))
		return false;
	return probe->udp.dest == egress.port || probe->udp.source == egress.port;
}

SUBPROGRAM int reads_as_probe(context_t *ctx, __u32 off, __u32 proto)
{
	const struct packet p = { .ctx = ctx };
	struct probe probe = {};

	return read_probe(&p, off, proto, &probe);
}

/* Two octets rule out most traffic: its hop limit, and the first of its destination. */
static __always_inline bool is_probe(const struct packet *p, __u32 off, __u32 proto)
{
	const struct ipv6hdr *ip6 = packet_at(p, off, sizeof(*ip6));
	const struct iphdr *ip = (const void *)ip6;

	if (ip6 && proto == IPPROTO_IPIP) {
		if (ip->ttl != STAMP_TTL && *(const __u8 *)&ip->daddr != 127)
			return false;
	} else if (ip6) {
		if (ip6->hop_limit != STAMP_TTL && ip6->daddr.s6_addr[0])
			return false;
	}
	return reads_as_probe(p->ctx, off, proto);
}

#endif
