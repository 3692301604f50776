/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The endpoint behaviours of RFC 8986 section 4, for both tc and XDP.
 *
 * Each behaviour checks the packet, plans how it will leave, counts it, edits it and
 * sends it. Only planning and sending differ between the hooks, so tc/onward.h and
 * xdp/onward.h each define struct onward and the steps that are declared here. Nothing is
 * counted or edited until the plan stands: XDP leaves what it cannot finish to tc.
 */
#ifndef BPF_SR_END_H
#define BPF_SR_END_H

#include "bpf/sr/behavior.h"

/* What a hook has found out about the packet's way on. */
struct onward;

/* Plans to send the packet to the segment @next. False if the hook cannot send it there. */
static __always_inline bool onward_plan_next(struct packet *p, const struct outer *o,
					     const struct srpcc_sid *sid, const struct flow *flow,
					     const struct srpcc_addr *next, struct onward *onward);
static __always_inline enum verdict onward_send_next(struct packet *p, const struct outer *o,
						     const struct srpcc_sid *sid,
						     const struct onward *onward);
/* Plans to send the inner packet. False if the hook cannot send it. */
static __always_inline bool onward_plan_inner(struct packet *p, const struct outer *o,
					      const struct srpcc_sid *sid, const struct flow *flow,
					      struct onward *onward);
/* Removes the outer header, and sends what was inside. */
static __always_inline enum verdict onward_send_inner(struct packet *p, const struct outer *o,
						      const struct srpcc_sid *sid,
						      struct flow *flow,
						      const struct onward *onward);
/* Returns whether a probe goes on as traffic would. If not, @verdict says what became of it. */
static __always_inline bool onward_passes_probe(struct packet *p, const struct outer *o,
						const struct srpcc_addr *psid, bool last,
						enum verdict *verdict);

/* End, End.X and End.B6.Encaps (sections 4.1, 4.2 and 4.13). */
static __always_inline enum verdict end_next(struct packet *p, const struct outer *o,
					     const struct srpcc_sid *sid, const struct flow *flow,
					     struct onward *onward)
{
	enum verdict verdict = VERDICT_REFUSED;
	struct srpcc_addr next = {}, psid = {};
	enum psid_use use = PSID_UNUSED;
	const struct srpcc_sid *own = NULL;
	bool again;

	/* A list for services may end here, and so do its probes. */
	if (!o->srh.segments_left && !shifts(o) && read_psid(p, o, &psid) == PSID_PROBE &&
	    !onward_passes_probe(p, o, &psid, true, &verdict))
		return verdict;
	if (!has_next(p, o, &next))
		return VERDICT_REFUSED;
	/* A container has Segments Left 0 long before its egress. */
	if (config.psid_mode == SRPCC_PSID_TRANSIT)
		use = read_psid(p, o, &psid);
	if (use == PSID_PROBE && !onward_passes_probe(p, o, &psid, false, &verdict))
		return verdict;
	if (sid->action == SRPCC_END && (o->shape.len || has_psid(o)))
		own = find_any_sid(&next);
	/* The kernel would serve its own SID without our hook seeing the Path Segment again. */
	again = own && (o->shape.len || is_the_kernels(own));
	if (!again && !onward_plan_next(p, o, sid, flow, &next, onward))
		return VERDICT_REFUSED;

	count_sid(o, flow);
	/* A packet that visits several SIDs of this node in a row is counted at the last. */
	if (use == PSID_TRAFFIC && !own)
		count_psid(&psid, flow, false);

	if (!advance_segment(p, o, &next))
		return drop_damaged();
	return again ? VERDICT_AGAIN : onward_send_next(p, o, sid, onward);
}

/* End.DX4, End.DX6, End.DT4, End.DT6 and End.DT46 (sections 4.4 to 4.8), and USD. */
static __always_inline enum verdict end_decap(struct packet *p, const struct outer *o,
					      const struct srpcc_sid *sid, struct flow *flow,
					      struct onward *onward)
{
	enum verdict verdict = VERDICT_REFUSED;
	struct srpcc_addr psid = {};
	enum psid_use use;

	if (!may_decapsulate(p, o, sid, flow))
		return VERDICT_REFUSED;
	use = read_psid(p, o, &psid);
	if (use == PSID_PROBE && !onward_passes_probe(p, o, &psid, true, &verdict))
		return verdict;
	/* may_decapsulate() lets a probe of the other family through, but it must end here. */
	if (!accepts(sid->action, o->upper.proto))
		return bad_upper_layer(p, o);
	if (!onward_plan_inner(p, o, sid, flow, onward))
		return VERDICT_REFUSED;

	if (use == PSID_TRAFFIC && !count_psid(&psid, flow, true))
		return VERDICT_DROP;
	count_sid(o, flow);
	return onward_send_inner(p, o, sid, flow, onward);
}

static __always_inline bool is_cross_connect(const struct srpcc_sid *sid)
{
	return sid->action == SRPCC_END_DX4 || sid->action == SRPCC_END_DX6 ||
	       sid->action == SRPCC_END_X;
}

static __always_inline __u32 nexthop_family(const struct srpcc_sid *sid)
{
	return sid->action == SRPCC_END_DX4 ? AF_INET : AF_INET6;
}

#endif
