/* SPDX-License-Identifier: GPL-2.0 */
/* What the FIB steers to the anchor: H.Encaps and H.Encaps.Red (RFC 8986 section 5), and failover. */
#ifndef BPF_TC_HEADEND_H
#define BPF_TC_HEADEND_H

#include "bpf/tc/fragment.h"
#include "bpf/tc/function.h"
#include "bpf/sr/list.h"
#include "bpf/sr/service.h"

#define GSO_BY_FRAGS 0xffff

/* 1+1: the packet may be the copy for the secondary path, or may need one made. */
static __always_inline const struct srpcc_list *replicate(struct packet *p, enum srpcc_job job,
							  __u32 slot, bool again, __u32 hash)
{
	const __u64 range = policy_range(slot, false);
	const struct srpcc_list *list;

	if (job == SRPCC_JOB_COPY || job == SRPCC_JOB_SERVICE_COPY)
		return choose_list(SRPCC_RUN(SRPCC_RUN_FIRST(range) + SRPCC_RUN_COUNT(range),
					     SRPCC_RUN_COPIES(range)),
				   hash);
	/* On a second pass the packet has been let through already, and its device is ours. */
	list = list_for(range, hash, again ? 0 : packet_iif(p));
	if (!list || !SRPCC_RUN_COPIES(range) || again)
		return list;
	if (packet_clone_for(p, job == SRPCC_JOB_SERVICE ? SRPCC_JOB_SERVICE_COPY : SRPCC_JOB_COPY))
		return list;
	drop(SRPCC_EV_NO_BUFFER);
	return NULL;
}

/* Returns the header that a dynamic proxy took off. */
static __always_inline const struct srpcc_list *recall(const struct packet *p, __u32 function)
{
	const struct srpcc_list *list =
		proxy_load_header(p->ctx, function) ? scratch_header() : NULL;

	if (!list)
		drop(SRPCC_EV_NO_PATH);
	return list;
}

/*
 * Imposes the header of a policy, or of a dynamic proxy. With @again, the packet has been
 * through packet_resegment() and must not go a second time. @source is set for an ICMP error.
 */
static __noinline enum verdict headend(struct packet *p, enum srpcc_job job, __u32 number,
				       bool again, struct srpcc_addr *source)
{
	const struct chain inner = { ETH_HLEN, packet_proto(p) };
	const __u32 slot = slot_for(job, number);
	/* Slot 0 has no counter. */
	const __u32 counter = job == SRPCC_JOB_POLICY || job == SRPCC_JOB_SERVICE ? slot : 0;
	const struct srpcc_list *list;
	union lookup l = {};
	struct flow flow = {};
	bool by_stack = false, cached = false;
	long ret;

	if (!read_flow(p->ctx, inner.off, inner.proto, &flow))
		return drop(SRPCC_EV_MALFORMED);
	if (job == SRPCC_JOB_RESTORE)
		list = recall(p, slot);
	else
		list = replicate(p, job, slot, again, flow.hash);
	if (job == SRPCC_JOB_SERVICE || job == SRPCC_JOB_SERVICE_COPY)
		list = with_service(list, number);
	if (!list)
		return VERDICT_DROP;
	/* SCTP's segments have no common size to measure by. */
	if (packet_gso_size(p) == GSO_BY_FRAGS && !again)
		return packet_resegment();
	measure(p, &inner, 0, packet_len(p) - ETH_HLEN, &flow);

	switch (route_outer(p, list, &flow, &l, &cached)) {
	case BPF_FIB_LKUP_RET_NO_NEIGH:
		/* A packet that waits for a neighbour is sent by its own route, which leads here. */
		if (!again)
			return packet_resegment();
		break;
	case BPF_FIB_LKUP_RET_SUCCESS:
		/* On the anchor, the first SID is either our own or steered itself. */
		by_stack = l.fib.ifindex == config.anchor_ifindex;
		if (by_stack && l.fib.dmac[2] != SRPCC_JOB_STACK)
			return drop(SRPCC_EV_LOOP);
		break;
	case BPF_FIB_LKUP_RET_UNSUPP_LWT:
		by_stack = true;
		break;
	case BPF_FIB_LKUP_RET_FRAG_NEEDED:
		if (may_fragment(p, &flow))
			return send_fragments(p->ctx, list, &flow, counter, again);
		/* A proxy is a transit node, so the stack tells the head-end. */
		by_stack = job == SRPCC_JOB_RESTORE;
		if (by_stack)
			break;
		__builtin_memcpy(source, &((const struct ipv6hdr *)list->header)->saddr,
				 sizeof(*source));
		return refuse(p, SRPCC_EV_TOO_BIG, PROBLEM_TOO_BIG, l.fib.mtu_result - list->len);
	default:
		return drop(SRPCC_EV_NO_ROUTE);
	}

	if (flow.len + list->len - sizeof(struct ipv6hdr) > IPV6_MAX_PAYLOAD)
		return again ? drop(SRPCC_EV_TOO_BIG) : packet_resegment();
	ret = packet_push_tunnel(p, list->len);
	if (ret == -EALREADY) {
		/* Offloads handle one tunnel, not two. */
		if (flow.amount.packets > 1 && !again)
			return packet_resegment();
		ret = packet_push_nested(p, list->len);
	}
	if (ret || !write_outer(p, list, &flow, inner.proto))
		return drop(SRPCC_EV_NO_BUFFER);

	count_sent(counter, list->counter, &flow);
	if (by_stack || ipsec_covers_outer(list))
		return packet_to_stack(p);
	/* One packet a tick is enough to keep the neighbour probed. */
	if (cached && address_by(p, &l.fib))
		return packet_transmit(l.fib.ifindex);
	return packet_send(l.fib.ifindex, AF_INET6, l.fib.ipv6_dst);
}

/* Sends a source's packet to the primary or the backup. With @again, it has shed its route. */
static __noinline enum verdict protect(struct packet *p, __u32 slot, bool again)
{
	const struct srpcc_failover *f = bpf_map_lookup_elem(&failovers, &slot);
	const struct chain inner = { ETH_HLEN, packet_proto(p) };
	struct srpcc_adjacency side;
	struct flow flow = {};

	/* A packet that waits for a neighbour is sent by its own route, which leads here. */
	if (!again)
		return packet_recirculate();
	if (!f)
		return drop(SRPCC_EV_NO_ROUTE);
	side = failover_adjacency(f, slot);
	if (!side.ifindex)
		return drop(SRPCC_EV_NO_ROUTE);
	measure(p, &inner, 0, packet_len(p) - ETH_HLEN, &flow);
	count(&counters, &side.counter, &flow.amount);
	return packet_send(side.ifindex, side.family, side.addr.word);
}

#endif
