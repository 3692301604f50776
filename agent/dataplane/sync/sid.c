// SPDX-License-Identifier: GPL-2.0
#include "dataplane/sync/sid.h"

#include "dataplane/sync/forward.h"
#include "dataplane/sync/function.h"
#include "dataplane/sync/seg6local.h"
#include "dataplane/sync/selector.h"
#include "kernel/map.h"
#include "policy/classifier.h"
#include "policy/usid.h"

#define SID_METRIC 1

/* Everything that decides a SID's kernel objects, so that two states can be compared whole. */
struct sid_state {
	bool present;
	bool in_kernel; /* it is a seg6local route, in place of a map entry and a route to the anchor */
	bool vrf; /* @table is a VRF's */
	struct sid_shape shape;
	enum action action;
	uint32_t table; /* 0 for the main table */
	uint32_t nexthop_id; /* of a binding SID's policy */
	struct srpcc_sid entry;
	struct selector_spec selector;
};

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

static bool is_plain(const struct sid_state *state)
{
	return !state->shape.flavors && !state->shape.argument;
}

static bool plan_adjacency(struct resources *res, const struct local_spec *spec,
			   struct srpcc_sid *entry, struct err *why)
{
	const struct link *link;
	struct route route;

	if (spec->dev[0]) {
		link = link_by_name(&res->kernel.links, spec->dev);
		if (!link)
			return invalid(why, "there is no device %s", spec->dev);
	} else {
		if (!route_lookup(&res->kernel.nl, &spec->nexthop, 0, SRPCC_MARK, &route, NULL) ||
		    route.type != RTN_UNICAST || !route.count || route.nexthops[0].gateway.family)
			return invalid(why, "the next hop %s is not on a connected link",
				       addr_str(&spec->nexthop));
		link = link_by_index(&res->kernel.links, route.nexthops[0].ifindex);
	}
	if (!link || !link->running)
		return invalid(why, "the link to %s is down", addr_str(&spec->nexthop));
	entry->ifindex = link->ifindex;
	memcpy(&entry->nexthop, spec->nexthop.bytes, sizeof(entry->nexthop));
	return true;
}

static void plan_table(struct resources *res, uint32_t table, struct sid_state *want)
{
	const struct link *vrf = link_by_vrf_table(&res->kernel.links, table);

	want->table = table;
	want->vrf = vrf;
	if (vrf) {
		want->entry.ifindex = vrf->ifindex;
		memcpy(want->entry.vrf_mac, vrf->mac, ETH_ALEN);
	} else {
		want->entry.mark = SRPCC_MARK ^ table;
		want->entry.has_sentinel = true;
	}
}

static bool plan_binding(struct resources *res, const struct local_sid *sid, struct sid_state *want,
			 struct err *why)
{
	const struct policy *policy = sid->binding.policy;

	if (!policy->nexthop_id)
		return invalid(why, "its policy is down");
	if (forward_is_labelled(policy) != (sid->spec.sid.kind == SID_LABEL))
		return invalid(why, "its policy has no active path of its data plane");
	if (forward_needs_service(policy))
		return invalid(why, "its policy's last segment does not decapsulate");
	want->nexthop_id = policy->nexthop_id;
	want->entry.ifindex = res->anchor.ifindex;
	memcpy(&want->entry.nexthop, gateway_address(SRPCC_JOB_POLICY, forward_slot(policy)).bytes,
	       sizeof(want->entry.nexthop));
	if (res->model->node.dataplane == DATAPLANE_KERNEL && sid->spec.sid.kind == SID_SRV6 &&
	    is_plain(want))
		want->table = BINDING_TABLE_BASE + forward_slot(policy);
	return true;
}

static bool plan_label(struct resources *res, uint32_t label, struct err *why)
{
	if (!settings_check_mpls(&res->settings, why))
		return false;
	if (label < (uint32_t)res->settings.now.platform_labels)
		return true;
	if (label < (uint32_t)settings_refresh(&res->settings)->platform_labels)
		return true;
	return invalid(why, "the label is not below net.mpls.platform_labels");
}

/* False, with the reason, if the SID has to wait. */
static bool plan(struct resources *res, const struct local_sid *sid, struct sid_state *want,
		 struct err *why)
{
	const struct local_spec *spec = &sid->spec;

	want->action = spec->action;
	want->shape = usid_shape(res->model, sid);
	want->entry.action = map_actions[spec->action];
	want->selector = spec->selector;
	if (spec->action == ACTION_BINDING && !plan_binding(res, sid, want, why))
		return false;
	if (action_has_nexthop(spec->action) && !plan_adjacency(res, spec, &want->entry, why))
		return false;
	if (spec->action == ACTION_FUNCTION)
		want->entry.function =
			sync_function_slot(function_find(res->model, spec->function));
	if (spec->sid.kind == SID_LABEL)
		return plan_label(res, spec->sid.value, why);
	if (action_has_table(spec->action) && spec->table != TABLE_MAIN)
		plan_table(res, spec->table, want);
	want->in_kernel = res->model->node.dataplane == DATAPLANE_KERNEL &&
			  seg6local_can(spec, want->shape, want->table, want->vrf);
	if (want->in_kernel)
		want->entry.action = SRPCC_END_KERNEL;
	if (want->in_kernel && want->vrf && settings_refresh(&res->settings)->vrf_strict_mode != 1)
		return invalid(why, "seg6local needs net.vrf.strict_mode = 1 for a VRF");
	return true;
}

/* These two name the sysctl that keeps the SID from forwarding their family, or return NULL. */
static const char *ipv4_problem(const struct sysctls *s, const struct local_sid *sid)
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

static const char *ipv6_problem(const struct sysctls *s, const struct local_sid *sid)
{
	const enum action action = sid->spec.action;

	if (action != ACTION_END && action != ACTION_END_DT6 && action != ACTION_END_DT46 &&
	    !(sid->in_kernel && action != ACTION_END_DX4 && action != ACTION_END_DT4))
		return NULL;
	return s->forwarding6 ? NULL : "net.ipv6.conf.all.forwarding is off";
}

/*
 * Returns why the sysctls keep @sid from forwarding anything, or NULL. A SID that still
 * serves one of its two families gets a warning.
 */
static const char *check_settings(struct resources *res, struct local_sid *sid)
{
	const bool dual = sid->spec.action == ACTION_END_DT46 || sid->spec.action == ACTION_PSID;
	const struct sysctls *s = &res->settings.now;
	const char *ipv4, *ipv6;

	if (ipv4_problem(s, sid) || ipv6_problem(s, sid))
		s = settings_refresh(&res->settings);
	ipv4 = ipv4_problem(s, sid);
	ipv6 = ipv6_problem(s, sid);
	if (!dual || (ipv4 && ipv6))
		return ipv6 ?: ipv4;
	sid->warning = ipv6 ?: ipv4;
	return NULL;
}

/* An address with a short prefix brings the subnet-router anycast address, which is the uN's own. */
static bool is_also_address(struct resources *res, const struct local_sid *sid)
{
	const struct addr addr = addr_make(AF_INET6, &sid->spec.sid.addr);
	struct route route;

	return sid->spec.shape.argument &&
	       route_lookup(&res->kernel.nl, &addr, 0, SRPCC_MARK, &route, NULL) &&
	       (route.type == RTN_LOCAL || route.type == RTN_ANYCAST);
}

static struct nlmsghdr *begin_route(struct resources *res, uint16_t type, uint16_t flags,
				    const struct sid *sid, const struct sid_state *state)
{
	const struct prefix prefix = shape_prefix(sid, state->shape);

	return route_begin(&res->kernel.nl, type, flags, &prefix, TABLE_MAIN, SID_METRIC);
}

struct nexthop sync_sid_function_nexthop(const struct resources *res, const struct local_sid *sid)
{
	const struct function *function = function_find(res->model, sid->spec.function);

	return (struct nexthop){
		.ifindex = res->anchor.ifindex,
		.gateway = gateway_mac(SRPCC_JOB_FUNCTION, sync_function_slot(function)),
		.out = { 1, { sid->spec.sid.value } },
	};
}

static bool write_label(struct resources *res, uint32_t label, const struct local_sid *sid,
			uint16_t flags, struct err *err)
{
	struct nexthop nh = { .ifindex = res->anchor.ifindex };

	if (sid->spec.action == ACTION_BINDING) {
		nh.gateway = gateway_mac(SRPCC_JOB_POLICY, forward_slot(sid->binding.policy));
		nh.out = (struct label_stack){ 1, { SRPCC_LABEL_BOUND } };
	} else if (sid->spec.action == ACTION_FUNCTION) {
		nh = sync_sid_function_nexthop(res, sid);
	} else {
		nh.gateway = gateway_mac(SRPCC_JOB_MPLS_PSID, label);
	}
	route_put_nexthops(route_begin_label(&res->kernel.nl, RTM_NEWROUTE, flags, label), &nh, 1);
	return netlink_talk(&res->kernel.nl, NULL, NULL, err);
}

/* The route to the anchor serves packets that no hooked interface saw, such as local ones. */
static bool write_route(struct resources *res, const struct local_sid *sid,
			const struct sid_state *want, bool exists, struct err *err)
{
	const uint16_t flags = NLM_F_CREATE | (exists ? NLM_F_REPLACE : NLM_F_EXCL);
	const struct prefix everything = { .addr.family = AF_INET6 };
	const struct nexthop nh = { .ifindex = res->anchor.ifindex,
				    .gateway = gateway_address(SRPCC_JOB_STACK, 0) };
	struct nlmsghdr *msg;

	if (sid->spec.sid.kind == SID_LABEL)
		return write_label(res, sid->spec.sid.value, sid, flags, err);
	if (want->action == ACTION_PSID)
		return true;
	if (want->action == ACTION_BINDING && want->in_kernel) {
		/* The kernel deletes this route together with the policy's nexthop. */
		msg = route_begin(&res->kernel.nl, RTM_NEWROUTE, NLM_F_CREATE | NLM_F_REPLACE,
				  &everything, want->table, SID_METRIC);
		mnl_attr_put_u32(msg, RTA_NH_ID, want->nexthop_id);
		if (!netlink_talk(&res->kernel.nl, NULL, NULL, err))
			return false;
	}
	msg = begin_route(res, RTM_NEWROUTE, flags, &sid->spec.sid, want);
	if (want->in_kernel)
		seg6local_put(msg, &sid->spec, want->table, want->vrf);
	route_put_nexthops(msg, &nh, 1);
	return netlink_talk(&res->kernel.nl, NULL, NULL, err);
}

static bool needs_rules(const struct sid_state *state)
{
	return state->present && action_has_table(state->action) && state->table && !state->vrf &&
	       !state->in_kernel;
}

/* The kernel checks the reverse path of a decapsulated packet on the VRF's own device. */
static bool needs_vrf_settings(const struct sid_state *state)
{
	return state->present && state->vrf && state->action != ACTION_END_DT6;
}

/* Takes a reference to what leads decapsulated packets into the SID's table. */
static bool get_table(struct resources *res, const struct sid_state *state, struct err *err)
{
	const struct link *vrf;

	if (!needs_vrf_settings(state))
		return !needs_rules(state) || table_rules_get(&res->table_rules, state->table, err);
	vrf = link_by_index(&res->kernel.links, state->entry.ifindex);
	if (!vrf)
		return invalid(err, "the VRF of table %u has gone", state->table);
	return link_sysctls_get(&res->link_sysctls, vrf, err);
}

static void put_table(struct resources *res, const struct sid_state *state)
{
	if (needs_vrf_settings(state))
		link_sysctls_put(&res->link_sysctls, state->entry.ifindex);
	else if (needs_rules(state))
		table_rules_put(&res->table_rules, state->table);
}

/* End and End.DT hand their packets to the stack. The others send them on by themselves. */
static bool passes_firewall_by(const struct sid *sid, const struct sid_state *state)
{
	return state->present && !state->in_kernel && sid->kind == SID_SRV6 &&
	       state->action != ACTION_END && state->action != ACTION_PSID &&
	       !action_has_table(state->action);
}

static void set_state(struct resources *res, const struct sid *sid, struct sid_state *state,
		      const struct sid_state *next)
{
	res->firewall.bypassing_sids +=
		passes_firewall_by(sid, next) - passes_firewall_by(sid, state);
	memcpy(state, next, sizeof(*state));
}

/* Removes what @old has in the kernel, unless that has been overwritten for @next. */
static void remove_outdated(struct resources *res, const struct sid *sid,
			    const struct sid_state *old, const struct sid_state *next)
{
	const bool same_prefix = next->present && next->shape.argument == old->shape.argument;
	const struct prefix prefix = shape_prefix(sid, old->shape);
	const struct srpcc_addr key = map_key_of(sid);
	struct err ignored;

	if (!old->present || res->kernel.exiting)
		return;
	if (is_plain(old) && !(next->present && is_plain(next)))
		map_delete(res->kernel.progs.sids, &key);
	if (!is_plain(old) && !(same_prefix && !is_plain(next)))
		prefix_sid_remove(&res->prefix_sids, &prefix);
	if (same_prefix)
		return;
	if (sid->kind == SID_LABEL) {
		route_delete_label(&res->kernel.nl, sid->value);
	} else if (old->action != ACTION_PSID) {
		begin_route(res, RTM_DELROUTE, 0, sid, old);
		netlink_talk(&res->kernel.nl, NULL, NULL, &ignored);
	}
}

static void uninstall(struct resources *res, const struct sid *sid, struct sid_state *state)
{
	put_table(res, state);
	sync_selector_remove(res, sid, &state->selector);
	remove_outdated(res, sid, state, &(struct sid_state){ 0 });
	set_state(res, sid, state, &(struct sid_state){ 0 });
}

/*
 * Returns the map that counts the SID's packets, or -1. A binding SID's traffic shows in
 * its policy's counters, and a function has its own.
 */
static int counter_map(const struct resources *res, const struct local_sid *sid)
{
	if (sid->spec.action >= ACTION_BINDING)
		return -1;
	if (sid->spec.action == ACTION_PSID)
		return res->kernel.progs.psids;
	return res->kernel.progs.sid_counters;
}

static bool write_entry(struct resources *res, const struct sid *sid, const struct sid_state *want,
			struct err *err)
{
	const struct prefix prefix = shape_prefix(sid, want->shape);
	const struct srpcc_addr key = map_key_of(sid);
	/* What decapsulates has no next SID, whatever its flavour is called. */
	const bool goes_on = want->action <= ACTION_END_X || want->action == ACTION_BINDING;
	const struct srpcc_prefix_sid value = {
		want->entry,
		{ goes_on ? want->shape.flavors : 0, want->shape.block, prefix.len,
		  want->action == ACTION_END_X },
	};

	if (!is_plain(want))
		return prefix_sid_set(&res->prefix_sids, &prefix, &value, err);
	programs_note_sid(&res->kernel.progs, &key, SRPCC_MARK_SID);
	return map_ensure(res->kernel.progs.sids, &key, &want->entry, sizeof(want->entry), "SIDs",
			  err);
}

static bool write_maps(struct resources *res, const struct sid *sid, const struct sid_state *want,
		       bool new_selector, struct err *err)
{
	if (sid->kind == SID_SRV6 && want->action == ACTION_PSID)
		res->kernel.progs.egress->features |= SRPCC_HAS_PSIDS;
	if (sid->kind == SID_SRV6 && !write_entry(res, sid, want, err))
		return false;
	if (new_selector && want->selector.primary.kind)
		return sync_selector_install(res, sid, &want->selector, err);
	return true;
}

static bool install(struct resources *res, const struct local_sid *sid,
		    const struct sid_state *want, struct sid_state *state, struct err *err)
{
	const struct srpcc_addr key = map_key_of(&sid->spec.sid);
	const bool new_selector =
		memcmp(&want->selector, &state->selector, sizeof(want->selector)) != 0;
	const int counters = counter_map(res, sid);
	const struct sid_state old = *state;
	const bool exists = old.present && old.shape.argument == want->shape.argument;
	bool ok;

	if (!anchor_need(&res->anchor, err))
		return false;
	if (counters >= 0 && !map_counter_create(&res->kernel.progs, counters, &key, err))
		return false;
	if (!get_table(res, want, err))
		return false;
	if (!write_route(res, sid, want, exists && !res->kernel.inventory, err)) {
		put_table(res, want);
		return fail_in(err, "the kernel refused the route of \"%s\"",
			       sid_str(&sid->spec.sid));
	}
	put_table(res, state);
	if (new_selector)
		sync_selector_remove(res, &sid->spec.sid, &state->selector);
	set_state(res, &sid->spec.sid, state, want);
	ok = write_maps(res, &sid->spec.sid, want, new_selector, err);
	remove_outdated(res, &sid->spec.sid, &old, want);
	if (!ok) {
		state->selector.primary.kind = SID_NONE;
		uninstall(res, &sid->spec.sid, state);
	}
	return ok;
}

/* A list that begins with one of our SIDs depends on it. */
static void note_change(struct resources *res, const struct local_sid *sid)
{
	if (!res->kernel.inventory &&
	    (sid->spec.action < ACTION_PSID || sid->spec.action == ACTION_FUNCTION))
		work_schedule(&res->work, WORK_POLICIES);
}

bool sync_sid(struct model *m, struct local_sid *sid, struct err *err)
{
	struct resources *res = resources_of(m);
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
	if (res->kernel.exiting || !plan(res, sid, &want, err)) {
		uninstall(res, &sid->spec.sid, state);
	} else if (res->kernel.inventory || memcmp(&want, state, sizeof(want)) != 0) {
		ok = install(res, sid, &want, state, err);
		note_change(res, sid);
	}
	sid->in_kernel = state->in_kernel;
	sid->warning = NULL;
	if (ok && state->present)
		reason = check_settings(res, sid);
	if (ok && state->present && !sid->warning && is_also_address(res, sid))
		sid->warning =
			"it is also a local or anycast address, so only core interfaces serve packets that end at it";
	if (reason_set(&sid->reason, res->kernel.exiting ? NULL : reason))
		note_change(res, sid);
	return ok;
}

void sync_sid_drop(struct model *m, struct local_sid *sid)
{
	struct resources *res = resources_of(m);
	const struct srpcc_addr key = map_key_of(&sid->spec.sid);

	if (!sid->backend_data)
		return;
	uninstall(res, &sid->spec.sid, sid->backend_data);
	if (counter_map(res, sid) >= 0 && !res->kernel.exiting)
		map_delete(counter_map(res, sid), &key);
	note_change(res, sid);
	free(sid->backend_data);
}

struct counter sync_sid_counter(struct model *m, const struct local_sid *sid)
{
	struct resources *res = resources_of(m);
	const struct srpcc_addr key = map_key_of(&sid->spec.sid);

	return map_counter_read(&res->kernel.progs, counter_map(res, sid), &key);
}

bool sync_sid_has_plain_entry(const struct local_sid *sid)
{
	const struct sid_state *state = sid->backend_data;

	return state && state->present && is_plain(state);
}
