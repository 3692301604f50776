// SPDX-License-Identifier: GPL-2.0
#include "dataplane/sync/node.h"

#include "dataplane/sync/policy.h"
#include "kernel/map.h"
#include "kernel/nexthop.h"
#include "lib/log.h"

static void write_config(struct resources *res)
{
	static const enum srpcc_psid_mode modes[] = {
		[PSID_OFF] = SRPCC_PSID_OFF,
		[PSID_EGRESS] = SRPCC_PSID_EGRESS,
		[PSID_TRANSIT] = SRPCC_PSID_TRANSIT,
	};
	volatile struct srpcc_config *config = res->kernel.progs.config;
	const struct node *node = &res->model->node;

	config->p_flag = node->codepoints.value[CP_SRH_P_FLAG];
	config->psid_mode = modes[node->psid_mode];
	config->domain[0] = map_prefix_of(&node->locator);
	config->domain[1] = map_prefix_of(&node->block);
	res->kernel.progs.egress->port = htons(node->stamp.port);
	res->kernel.progs.egress->interval_ns =
		node->stamp.reflector ? NSEC_PER_SEC / node->stamp.rate : 0;
	res->kernel.progs.egress->full_at = 0; /* it was reckoned at the old rate */
}

/* Asks for a nexthop that nothing uses, to learn whether the kernel has seg6 at all. */
static bool probe_seg6(struct resources *res, struct err *err)
{
	const struct srpcc_list lone_sid = { .len = 40 };
	const uint32_t id = MEMBER_NEXTHOP_BASE - 1;

	if (!anchor_need(&res->anchor, err))
		return false;
	if (!nexthop_add_seg6(&res->kernel.nl, id, res->anchor.ifindex, &lone_sid, err))
		return fail_in(err, "dataplane \"kernel\" needs seg6 (CONFIG_IPV6_SEG6_LWTUNNEL)");
	nexthop_delete(&res->kernel.nl, id);
	return true;
}

static bool sync_relay(struct resources *res, bool wanted, struct err *err)
{
	if (wanted)
		return hook_add(&res->hooks, PROGRAM_RELAY, LOOPBACK_IFINDEX, err);
	hook_remove(&res->hooks, PROGRAM_RELAY, LOOPBACK_IFINDEX);
	return true;
}

static bool sync_seg6(struct resources *res, struct node_state *state, enum dataplane_kind before,
		      struct err *err)
{
	const struct node *node = &res->model->node;
	const bool kernel = node->dataplane == DATAPLANE_KERNEL;
	const struct addr source = kernel ? node->source : (struct addr){ 0 };

	if (kernel && before != DATAPLANE_KERNEL && !probe_seg6(res, err))
		return false;
	if (node->dataplane != before && !sync_relay(res, kernel, err))
		return false;
	if (addr_equal(&source, &state->seg6_source))
		return true;
	if (!seg6_set_source(&source, err))
		return false;
	state->seg6_source = source;
	return true;
}

bool sync_node(struct resources *res, struct node_state *state, const struct node *before,
	       struct err *err)
{
	const struct model *m = res->model;
	struct policy *policy;

	if (!sync_seg6(res, state, before->dataplane, err))
		return false;
	write_config(res);
	if (state->kind != m->node.dataplane)
		for_each_hashed(policy, m->policies)
			sync_policy_withdraw(res, policy);
	state->kind = m->node.dataplane;
	return true;
}

bool sync_node_before_takeover(struct resources *res, struct node_state *state, struct err *err)
{
	const struct model *m = res->model;

	state->kind = m->node.dataplane;
	write_config(res);
	if (!m->classes)
		res->kernel.progs.config->needs_stack = false;
	if (m->node.dataplane != DATAPLANE_KERNEL)
		return true;
	/* The take-over removes the filters that nothing has asked for, and the relay must stay. */
	return sync_relay(res, true, err);
}

bool sync_node_after_takeover(struct resources *res, struct node_state *state, struct err *err)
{
	return sync_seg6(res, state, DATAPLANE_BPF, err);
}
