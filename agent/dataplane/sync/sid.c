// SPDX-License-Identifier: GPL-2.0
/* Reconciling a local SID: an endpoint, a Path Segment or a binding SID, of either plane. */
#include "dataplane/sync/sid.h"

#define SID_METRIC 1

static const enum srpcc_action map_actions[] = {
	[ACTION_END] = SRPCC_END,
	[ACTION_END_X] = SRPCC_END_X,
	[ACTION_END_DX4] = SRPCC_END_DX4,
	[ACTION_END_DX6] = SRPCC_END_DX6,
	[ACTION_END_DT4] = SRPCC_END_DT4,
	[ACTION_END_DT6] = SRPCC_END_DT6,
	[ACTION_END_DT46] = SRPCC_END_DT46,
	[ACTION_PSID] = SRPCC_END_PSID,
	[ACTION_BINDING] = SRPCC_END_B6_ENCAPS,
	[ACTION_FUNCTION] = SRPCC_END_FUNCTION,
};

static bool plan_adjacency(struct dataplane *dp, const struct local_spec *spec,
			   struct srpcc_sid *entry, struct err *why)
{
	const struct link *link;
	struct route route;

	if (spec->dev[0]) {
		link = link_by_name(&dp->links, spec->dev);
		if (!link)
			return invalid(why, "there is no device %s", spec->dev);
	} else {
		if (!route_lookup(&dp->nl, &spec->nexthop, 0, SRPCC_MARK, &route, NULL) ||
		    route.type != RTN_UNICAST || !route.count || route.nexthops[0].gateway.family)
			return invalid(why, "the next hop %s is not on a connected link",
				       addr_str(&spec->nexthop));
		link = link_by_index(&dp->links, route.nexthops[0].ifindex);
	}
	if (!link || !link->running)
		return invalid(why, "the link to %s is down", addr_str(&spec->nexthop));
	entry->ifindex = link->ifindex;
	memcpy(&entry->nexthop, spec->nexthop.bytes, sizeof(entry->nexthop));
	return true;
}

static void plan_table(struct dataplane *dp, uint32_t table, struct sid_state *want)
{
	const struct link *vrf = link_by_vrf_table(&dp->links, table);

	want->table = table;
	want->vrf = vrf;
	if (vrf) {
		want->entry.ifindex = vrf->ifindex;
		memcpy(want->entry.vrf_mac, vrf->mac, ETH_ALEN);
	} else {
		want->entry.mark = SRPCC_MARK ^ table;
	}
}

static bool plan_binding(struct dataplane *dp, const struct local_sid *sid, struct sid_state *want,
			 struct err *why)
{
	const struct policy *policy = sid->binding.policy;

	if (!policy->nexthop_id)
		return invalid(why, "its policy is down");
	if (policy_is_labelled(policy) != (sid->spec.sid.kind == SID_LABEL))
		return invalid(why, "its policy has no active path of its data plane");
	want->nexthop_id = policy->nexthop_id;
	want->entry.ifindex = dp->anchor;
	memcpy(&want->entry.nexthop, anchor_gateway(SRPCC_JOB_POLICY, policy_slot(policy)).bytes,
	       sizeof(want->entry.nexthop));
	if (dp->model->node.dataplane == DATAPLANE_KERNEL && sid->spec.sid.kind == SID_SRV6)
		want->table = BINDING_TABLE_BASE + policy_slot(policy);
	return true;
}

static bool plan_label(struct dataplane *dp, uint32_t label, struct err *why)
{
	if (!mpls_is_ready(dp, why))
		return false;
	return label < (uint32_t)dp->settings.platform_labels ||
	       label < (uint32_t)fresh_settings(dp)->platform_labels ||
	       invalid(why, "the label is not below net.mpls.platform_labels");
}

/* False, with the reason, if the SID has to wait. */
static bool plan(struct dataplane *dp, const struct local_sid *sid, struct sid_state *want,
		 struct err *why)
{
	const struct local_spec *spec = &sid->spec;

	want->action = spec->action;
	want->entry.action = map_actions[spec->action];
	want->selector = spec->selector;
	if ((spec->action == ACTION_BINDING && !plan_binding(dp, sid, want, why)) ||
	    (action_has_nexthop(spec->action) && !plan_adjacency(dp, spec, &want->entry, why)))
		return false;
	if (spec->action == ACTION_FUNCTION)
		want->entry.function = function_slot(function_find(dp->model, spec->function));
	if (spec->sid.kind == SID_LABEL)
		return plan_label(dp, spec->sid.value, why);
	if (action_has_table(spec->action) && spec->table != TABLE_MAIN)
		plan_table(dp, spec->table, want);
	want->in_kernel =
		dp->model->node.dataplane == DATAPLANE_KERNEL && seg6local_can(spec, want);
	if (want->in_kernel)
		want->entry.action = SRPCC_END_KERNEL;
	if (want->in_kernel && want->vrf && fresh_settings(dp)->vrf_strict_mode != 1)
		return invalid(why, "seg6local needs net.vrf.strict_mode = 1 for a VRF");
	return true;
}

/* These give the setting that keeps the kernel from forwarding that family for a SID, or NULL. */
static const char *ipv4_hindrance(const struct settings *s, const struct local_sid *sid)
{
	const enum action action = sid->spec.action;

	if (action != ACTION_END_DT4 && action != ACTION_END_DT46 &&
	    !(action == ACTION_END_DX4 && sid->in_kernel) &&
	    !(action == ACTION_PSID && sid->spec.sid.kind == SID_LABEL))
		return NULL;
	if (s->rp_filter > 0)
		return "net.ipv4.conf.all.rp_filter is on, and may drop the IPv4 packets";
	return s->forwarding4 ? NULL : "net.ipv4.ip_forward is off";
}

static const char *ipv6_hindrance(const struct settings *s, const struct local_sid *sid)
{
	const enum action action = sid->spec.action;

	if (action != ACTION_END && action != ACTION_END_DT6 && action != ACTION_END_DT46 &&
	    !(sid->in_kernel && action != ACTION_END_DX4 && action != ACTION_END_DT4))
		return NULL;
	return s->forwarding6 ? NULL : "net.ipv6.conf.all.forwarding is off";
}

/* Why it forwards nothing, or NULL. One that still serves its other family gets a warning. */
static const char *check_settings(struct dataplane *dp, struct local_sid *sid)
{
	const bool dual = sid->spec.action == ACTION_END_DT46 || sid->spec.action == ACTION_PSID;
	const struct settings *s = &dp->settings;
	const char *ipv4, *ipv6;

	if (ipv4_hindrance(s, sid) || ipv6_hindrance(s, sid))
		s = fresh_settings(dp);
	ipv4 = ipv4_hindrance(s, sid);
	ipv6 = ipv6_hindrance(s, sid);
	if (!dual || (ipv4 && ipv6))
		return ipv6 ?: ipv4;
	sid->warning = ipv6 ?: ipv4;
	return NULL;
}

static struct nlmsghdr *begin_route(struct dataplane *dp, uint16_t type, uint16_t flags,
				    const struct sid *sid)
{
	const struct prefix host = { addr_make(AF_INET6, &sid->addr), 128 };

	return route_begin(&dp->nl, type, flags, &host, TABLE_MAIN, SID_METRIC);
}

struct nexthop function_nexthop(const struct dataplane *dp, const struct local_sid *sid)
{
	return (struct nexthop){
		.ifindex = dp->anchor,
		.gateway = anchor_mac(SRPCC_JOB_FUNCTION,
				      function_slot(function_find(dp->model, sid->spec.function))),
		.out = { 1, { sid->spec.sid.value } },
	};
}

static bool write_label(struct dataplane *dp, uint32_t label, const struct local_sid *sid,
			uint16_t flags, struct err *err)
{
	struct nexthop nh = { .ifindex = dp->anchor };

	if (sid->spec.action == ACTION_BINDING) {
		nh.gateway = anchor_mac(SRPCC_JOB_POLICY, policy_slot(sid->binding.policy));
		nh.out = (struct label_stack){ 1, { SRPCC_LABEL_BOUND } };
	} else if (sid->spec.action == ACTION_FUNCTION) {
		nh = function_nexthop(dp, sid);
	} else {
		nh.gateway = anchor_mac(SRPCC_JOB_MPLS_PSID, label);
	}
	route_put_nexthops(route_begin_label(&dp->nl, RTM_NEWROUTE, flags, label), &nh, 1);
	return netlink_talk(&dp->nl, NULL, NULL, err);
}

/* The route to the anchor serves what no hooked interface saw: local packets, for one. */
static bool write_route(struct dataplane *dp, const struct local_sid *sid,
			const struct sid_state *want, bool exists, struct err *err)
{
	const uint16_t flags = NLM_F_CREATE | (exists ? NLM_F_REPLACE : NLM_F_EXCL);
	const struct prefix everything = { .addr.family = AF_INET6 };
	const struct nexthop nh = { .ifindex = dp->anchor,
				    .gateway = anchor_gateway(SRPCC_JOB_STACK, 0) };
	struct nlmsghdr *msg;

	if (sid->spec.sid.kind == SID_LABEL)
		return write_label(dp, sid->spec.sid.value, sid, flags, err);
	if (want->action == ACTION_PSID)
		return true;
	if (want->action == ACTION_BINDING && want->in_kernel) {
		/* It goes when the policy's nexthop goes. */
		mnl_attr_put_u32(route_begin(&dp->nl, RTM_NEWROUTE, NLM_F_CREATE | NLM_F_REPLACE,
					     &everything, want->table, SID_METRIC),
				 RTA_NH_ID, want->nexthop_id);
		if (!netlink_talk(&dp->nl, NULL, NULL, err))
			return false;
	}
	msg = begin_route(dp, RTM_NEWROUTE, flags, &sid->spec.sid);
	if (want->in_kernel)
		seg6local_put(msg, &sid->spec, want);
	route_put_nexthops(msg, &nh, 1);
	return netlink_talk(&dp->nl, NULL, NULL, err);
}

static bool needs_rules(const struct sid_state *state)
{
	return state->present && action_has_table(state->action) && state->table && !state->vrf &&
	       !state->in_kernel;
}

static void uninstall(struct dataplane *dp, const struct sid *sid, struct sid_state *state)
{
	const struct srpcc_addr key = map_key_of(sid);
	struct err ignored;

	if (needs_rules(state))
		table_release(dp, state->table);
	selector_remove(dp, sid, &state->selector);
	if (state->present && !dp->abandoning) {
		map_delete(dp->progs.sids, &key);
		if (sid->kind == SID_LABEL) {
			route_delete_label(&dp->nl, sid->value);
		} else if (state->action != ACTION_PSID) {
			begin_route(dp, RTM_DELROUTE, 0, sid);
			netlink_talk(&dp->nl, NULL, NULL, &ignored);
		}
	}
	memset(state, 0, sizeof(*state));
}

/* A binding SID's traffic shows in its policy's counters, and a function has its own. */
static int counter_map(const struct dataplane *dp, const struct local_sid *sid)
{
	if (sid->spec.action >= ACTION_BINDING)
		return -1;
	return sid->spec.action == ACTION_PSID ? dp->progs.psids : dp->progs.sid_counters;
}

static bool install(struct dataplane *dp, const struct local_sid *sid, const struct sid_state *want,
		    struct sid_state *state, struct err *err)
{
	const struct srpcc_addr key = map_key_of(&sid->spec.sid);
	const bool new_selector =
		memcmp(&want->selector, &state->selector, sizeof(want->selector)) != 0;
	const int counters = counter_map(dp, sid);

	if (!anchor_need(dp, err) ||
	    (counters >= 0 && !counter_create(&dp->progs, counters, &key, err)) ||
	    (needs_rules(want) && !table_hold(dp, want->table, err)))
		return false;
	if (!write_route(dp, sid, want, state->present && !dp->inventory, err)) {
		if (needs_rules(want))
			table_release(dp, want->table);
		return fail_in(err, "the kernel refused the route of \"%s\"",
			       sid_str(&sid->spec.sid));
	}
	if (needs_rules(state))
		table_release(dp, state->table);
	if (new_selector)
		selector_remove(dp, &sid->spec.sid, &state->selector);
	*state = *want;
	programs_note_sid(&dp->progs, &key);
	if ((sid->spec.sid.kind == SID_SRV6 &&
	     !map_ensure(dp->progs.sids, &key, &want->entry, sizeof(want->entry), "SIDs", err)) ||
	    (new_selector && want->selector.primary.kind &&
	     !selector_install(dp, &sid->spec.sid, &want->selector, err))) {
		state->selector.primary.kind = SID_NONE;
		uninstall(dp, &sid->spec.sid, state);
		return false;
	}
	return true;
}

/* A list that begins with one of our SIDs depends on it. */
static void note_change(struct dataplane *dp, const struct local_sid *sid)
{
	if (!dp->inventory &&
	    (sid->spec.action < ACTION_PSID || sid->spec.action == ACTION_FUNCTION))
		schedule(dp, WORK_POLICIES);
}

bool sync_sid(struct model *m, struct local_sid *sid, struct err *err)
{
	struct dataplane *dp = dataplane_of(m);
	struct sid_state want, *state;
	const char *reason = err->msg;
	bool ok = true;

	if (!sid->backend_data)
		sid->backend_data = calloc(1, sizeof(*state));
	state = sid->backend_data;
	if (!state)
		return no_memory(err);

	memset(&want, 0, sizeof(want));
	want.present = true;
	if (dp->abandoning || !plan(dp, sid, &want, err)) {
		uninstall(dp, &sid->spec.sid, state);
	} else if (dp->inventory || memcmp(&want, state, sizeof(want)) != 0) {
		ok = install(dp, sid, &want, state, err);
		note_change(dp, sid);
	}
	sid->in_kernel = state->in_kernel;
	sid->warning = NULL;
	if (ok && state->present)
		reason = check_settings(dp, sid);
	if (reason_set(&sid->reason, dp->abandoning ? NULL : reason))
		note_change(dp, sid);
	return ok;
}

void drop_sid(struct model *m, struct local_sid *sid)
{
	struct dataplane *dp = dataplane_of(m);
	const struct srpcc_addr key = map_key_of(&sid->spec.sid);

	if (!sid->backend_data)
		return;
	uninstall(dp, &sid->spec.sid, sid->backend_data);
	if (counter_map(dp, sid) >= 0 && !dp->abandoning)
		map_delete(counter_map(dp, sid), &key);
	note_change(dp, sid);
	free(sid->backend_data);
}

struct counter count_sid(struct model *m, const struct local_sid *sid)
{
	struct dataplane *dp = dataplane_of(m);
	const struct srpcc_addr key = map_key_of(&sid->spec.sid);

	return counter_read(&dp->progs, counter_map(dp, sid), &key);
}
