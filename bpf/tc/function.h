/* SPDX-License-Identifier: GPL-2.0 */
/* A service function, and what its SRv6 and SR-MPLS sides share. */
#ifndef BPF_TC_FUNCTION_H
#define BPF_TC_FUNCTION_H

#include "bpf/tc/proxy.h"

enum visit {
	VISIT_REFUSED,
	VISIT_SKIPPED, /* its SID only leads on to the next segment */
	VISIT_AWARE,
	VISIT_PROXY,
};

static __always_inline void count_for_function(__u32 slot, enum srpcc_tally kind,
					       const struct flow *flow)
{
	const __u32 key = slot * SRPCC_TALLIES + kind;

	count(&function_counts, &key, &flow->amount);
}

/*
 * A probe skips a function that works: a firewall might drop it, and the probe of an idle
 * path would teach a proxy the wrong header.
 */
static __always_inline enum visit plan_visit(const struct srpcc_function *f, __u32 slot, bool probe,
					     const struct flow *flow)
{
	if (f->out_ifindex) {
		if (probe)
			return VISIT_SKIPPED;
		return f->proxy ? VISIT_PROXY : VISIT_AWARE;
	}
	if (!probe)
		count_for_function(slot, f->bypass ? SRPCC_TALLY_BYPASSED : SRPCC_TALLY_DROPPED,
				   flow);
	/* A static proxy's policy may be all that knows the rest of the chain. */
	if (f->bypass)
		return f->has_policy && !probe ? VISIT_PROXY : VISIT_SKIPPED;
	drop(SRPCC_EV_FUNCTION_DOWN);
	return VISIT_REFUSED;
}

/*
 * A static proxy without a policy routes what comes back, and would leave out the rest of a
 * chain.
 */
static __always_inline bool must_be_last(const struct srpcc_function *f)
{
	return f->proxy == SRPCC_PROXY_STATIC && !f->has_policy;
}

/* The header goes back on at the anchor, where a packet can be segmented first. */
static __always_inline enum verdict resume_path(struct packet *p, const struct srpcc_function *f,
						__u32 slot)
{
	if (f->has_policy && !f->policy_labelled)
		return packet_to_anchor(p, SRPCC_JOB_POLICY, f->policy);
	return packet_to_anchor(
		p, f->has_policy || f->label ? SRPCC_JOB_RELABEL : SRPCC_JOB_RESTORE, slot);
}

static __always_inline enum verdict send_to_function(struct packet *p,
						     const struct srpcc_function *f, __u32 slot,
						     const struct flow *flow)
{
	if (!f->out_ifindex && f->bypass && f->has_policy)
		return resume_path(p, f, slot);
	if (!packet_store(p, 0, f->macs, sizeof(f->macs)))
		return drop(SRPCC_EV_NO_BUFFER);
	count_for_function(slot, SRPCC_TALLY_TO, flow);
	return packet_transmit(f->out_ifindex);
}

#endif
