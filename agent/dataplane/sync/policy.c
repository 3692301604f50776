// SPDX-License-Identifier: GPL-2.0
#include "dataplane/sync/policy.h"

#include "dataplane/sync/failover.h"
#include "dataplane/sync/forward.h"
#include "dataplane/sync/function.h"
#include "dataplane/sync/inherit.h"
#include "dataplane/sync/list.h"
#include "dataplane/sync/service.h"
#include "dataplane/sync/sid.h"
#include "dataplane/sync/steer.h"
#include "dataplane/sync/stem.h"
#include "policy/backup.h"
#include "policy/usid.h"

static bool validate(struct resources *res, struct policy *policy, const struct trial *trial,
		     struct err *err)
{
	struct path *path;
	struct plan plan;

	DL_FOREACH(policy->paths, path) {
		for_each_list(path, i) {
			bool valid = list_plan(res, path, i, &plan, err);

			if (valid)
				valid = list_is_live(res->model, path, i, err);
			if (!valid && trial_refuses(trial, path, err))
				return false;
			list_set_state(path, i, valid ? &plan.resolved : NULL, err);
		}
	}
	return true;
}

/* Adds the valid lists of @path, if any, after those that @next has, and counts them in @count. */
static bool add_lists(struct resources *res, const struct path *path, struct forwarding *next,
		      uint32_t *count, struct err *err)
{
	struct plan plan;

	for (uint32_t i = 0; path && i < path->spec->nlists; i++) {
		const struct seglist *list = &path->spec->lists[i];
		const uint32_t at = next->count + next->copies;

		if (!path->lists[i].valid)
			continue;
		if (!list_plan(res, path, i, &plan, err) || !list_install(res, path, i, &plan, err))
			return false;
		if (path->policy->services && list->plane == PLANE_SRV6 &&
		    !stems_install(res, path->spec, &plan, &next->stems, err))
			return false;
		next->needs_service |= plan.resolved.needs_service;
		next->plane = list->plane;
		next->mtu = MIN(next->mtu, plan.link_mtu - MIN(plan.link_mtu, plan.entry.len));
		next->weights[at] = list->weight;
		next->psids[at] = list->psid;
		next->lists[at] = plan.entry;
		(*count)++;
	}
	return true;
}

/*
 * seg6 can neither add a service SID nor take packets from eBPF. And it leaves the hop limit as
 * it is, so a host could pass the functions of a chain as a probe does.
 */
static bool needs_ebpf(const struct model *m, const struct policy *policy, const struct path *path)
{
	const struct local_sid *binding;

	DL_FOREACH(policy->bindings, binding)
		if (usid_shape(m, binding).flavors)
			return true;
	return policy->services || policy->proxies || (path && path->spec->chain);
}

/* With no @path, the policy keeps its traffic and drops it. */
static bool install(struct resources *res, struct policy *policy, const struct path *path,
		    struct err *err)
{
	struct forwarding next = {
		.mtu = !path && policy->mtu ? policy->mtu : ANCHOR_MTU,
		.by_ebpf = needs_ebpf(res->model, policy, path),
		.has_service = path && spec_service(path->spec),
	};
	struct policy_data *data;
	bool ok;

	if (!forward_need_data(policy, err))
		return false;
	data = policy->backend_data;
	if (!anchor_need(&res->anchor, err))
		return false;
	if (!counter_alloc(&res->counters, ID_POLICY, id_owner(&policy->key), &data->slot, err))
		return false;
	if (path && path->backup && path->backup->failover)
		next.gate = sync_failover_slot(path->backup->failover);
	ok = add_lists(res, path, &next, &next.count, err) &&
	     add_lists(res, policy_secondary(policy, path), &next, &next.copies, err) &&
	     forward_set(res, policy, &next, err);
	stems_free(next.stems);
	return ok;
}

static bool sync_bindings(struct model *m, struct policy *policy, const struct trial *trial,
			  struct err *err)
{
	const struct function *proxy;
	struct local_sid *binding;

	DL_FOREACH(policy->proxies, proxy)
		sync_function_follow_policy(resources_of(m), proxy);
	DL_FOREACH(policy->bindings, binding)
		if (!sync_sid(m, binding, err) && trial && trial->path->binding == binding)
			return false;
	return true;
}

void sync_policy_withdraw(struct resources *res, struct policy *policy)
{
	struct err ignored;

	if (!policy->backend_data)
		return;
	sync_steers_withdraw(res, policy->steers);
	forward_stop(res, policy);
	sync_services(res, policy);
	sync_services_prune(res, policy);
	sync_bindings(res->model, policy, NULL, &ignored);
}

static void release(struct resources *res, struct policy *policy)
{
	struct policy_data *data = policy->backend_data;

	if (data && data->slot)
		deferred_free_id(&res->deferred, ID_POLICY, data->slot);
	free(data);
	policy->backend_data = NULL;
}

/*
 * Installs the best path that the kernel accepts. A path that it refuses becomes invalid,
 * with the kernel's message as the reason.
 */
static bool install_best(struct resources *res, struct policy *policy, const struct trial *trial,
			 struct path **best, struct err *err)
{
	if (res->taking_over)
		sync_policy_inherit(res, policy);
	for (*best = policy_best(policy); *best; *best = policy_best(policy)) {
		if (install(res, policy, *best, err))
			return true;
		if (trial_refuses(trial, *best, err))
			return false;
		for_each_list(*best, i)
			list_set_state(*best, i, NULL, err);
	}
	if (!policy_dropping_path(policy) || !install(res, policy, NULL, err))
		sync_policy_withdraw(res, policy);
	return true;
}

/* Returns whether @policy has gained or lost drop-upon-invalid since the last call. */
static bool follow_dropping(const struct policy *policy)
{
	struct policy_data *data = policy->backend_data;
	const bool keeps = policy_dropping_path(policy);

	if (!data || data->keeps_traffic == keeps)
		return false;
	data->keeps_traffic = keeps;
	return true;
}

bool sync_policy(struct model *m, struct policy *policy, const struct trial *trial, struct err *err)
{
	struct resources *res = resources_of(m);
	const uint32_t nexthop_id = policy->nexthop_id, mtu = policy->mtu;
	const uint32_t route_mtu = forward_route_mtu(policy);
	const bool gated = forward_is_gated(policy), needed = forward_needs_service(policy);
	struct path *best = NULL;
	bool ok, reroute;

	if (res->kernel.exiting) {
		sync_policy_withdraw(res, policy);
	} else {
		if (!validate(res, policy, trial, err))
			return false;
		if (!install_best(res, policy, trial, &best, err))
			return false;
	}
	ok = sync_bindings(m, policy, trial, err);
	reroute = sync_services(res, policy) || policy->nexthop_id != nexthop_id ||
		  policy->mtu != mtu || forward_route_mtu(policy) != route_mtu ||
		  forward_is_gated(policy) != gated || forward_needs_service(policy) != needed;
	reroute |= follow_dropping(policy);
	/* An audit reconciles the steering routes itself, after the policies. */
	if (reroute && !res->kernel.inventory)
		sync_steers(res, policy->steers);
	if (reroute)
		sync_services_prune(res, policy);
	if (!policy->paths)
		release(res, policy);
	if (ok)
		policy_set_active(m, policy, best);
	return ok;
}

bool sync_policy_is_stale(const struct policy *policy)
{
	const struct path *path;

	DL_FOREACH(policy->paths, path)
		for_each_list(path, i)
			if (list_is_stale(&path->lists[i]))
				return true;
	return false;
}

struct counter sync_policy_counter(struct model *m, const struct policy *policy)
{
	return counter_read(&resources_of(m)->counters,
			    policy->backend_data ? forward_slot(policy) : 0);
}
