/* SPDX-License-Identifier: GPL-2.0 */
/* A received IPv6 packet, read as far as its SRH. */
#ifndef BPF_SR_OUTER_H
#define BPF_SR_OUTER_H

#include "bpf/lib/parse.h"

struct outer {
	struct ipv6hdr ip6;
	struct srh srh; /* all zero if there is none */
	__u32 srh_off;
	struct chain upper; /* what follows the extension headers */
	__u32 end; /* of the packet, by its own length field */
	struct srpcc_shape
		shape; /* of the SID that it is for, with the flavours that apply to it */
};

static __always_inline const struct srpcc_addr *outer_dst(const struct outer *o)
{
	return (const struct srpcc_addr *)&o->ip6.daddr;
}

/* Fills in all but @o->ip6 and @o->shape, which the caller has. False if the packet is cut short. */
SUBPROGRAM int read_outer(context_t *ctx, struct outer *o)
{
	const struct packet p = { .ctx = ctx };
	struct chain c = { ETH_HLEN + sizeof(o->ip6) };

	if (!o)
		return false;
	c.proto = o->ip6.nexthdr;
	o->end = c.off + bpf_ntohs(o->ip6.payload_len);
	/* A GSO packet of more than 64 kB has no length of its own. */
	if (!o->ip6.payload_len && packet_gso_size(&p))
		o->end = packet_len(&p);
	if (o->ip6.version != 6 || o->end > packet_len(&p) || !skip_extensions(&p, &c, true))
		return false;

	if (c.proto == IPPROTO_ROUTING) {
		if (!packet_load(&p, c.off, &o->srh, sizeof(o->srh)))
			return false;
		o->srh_off = c.off;
		if (!skip_extensions(&p, &c, false))
			return false;
	}
	o->upper = c;
	return c.off <= o->end;
}

/* Checks Last Entry and Segments Left (RFC 8754 section 4.3.1.1, S09 to S11). */
static __always_inline bool srh_is_consistent(const struct srh *srh)
{
	return srh->last_entry < srh->hdrlen / 2 && srh->segments_left <= srh->last_entry + 1;
}

static __always_inline bool read_segment(const struct packet *p, const struct outer *o, __u32 index,
					 struct srpcc_addr *sid)
{
	return packet_load(p, o->srh_off + sizeof(o->srh) + index * sizeof(*sid), sid,
			   sizeof(*sid));
}

static __always_inline bool has_psid(const struct outer *o)
{
	return o->srh.type == SRH_ROUTING_TYPE && o->srh.flags & config.p_flag;
}

static __always_inline void measure_inner(const struct packet *p, const struct outer *o,
					  struct flow *flow)
{
	measure(p, &o->upper, 0, o->end - o->upper.off, flow);
}

#endif
