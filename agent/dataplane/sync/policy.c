// SPDX-License-Identifier: GPL-2.0
/* Reconciling a policy: which of its paths are valid, and the best of them into the kernel. */
#include "dataplane/sync/forward.h"
#include "dataplane/sync/list.h"
#include "policy/backup.h"

uint32_t policy_slot(const struct policy *policy)
{
	const struct policy_data *data = policy->backend_data;

	return data->slot;
}

bool policy_is_labelled(const struct policy *policy)
{
	const struct policy_data *data = policy->backend_data;

	return data->labelled;
}

static bool validate(struct dataplane *dp, struct policy *policy, const struct trial *trial,
		     struct err *err)
{
	struct path *path;
	struct plan plan;

	DL_FOREACH(policy->paths, path) {
		for_each_list(path, i) {
			const bool valid = list_plan(dp, path, i, &plan, err) &&
					   list_is_live(dp->model, path, i, err);

			if (!valid && trial_refuses(trial, path, err))
				return false;
			list_set_state(path, i, valid ? &plan.resolved : NULL, err);
		}
	}
	return true;
}

static bool need_data(struct policy *policy, struct err *err)
{
	policy->backend_data = policy->backend_data ?: calloc(1, sizeof(struct policy_data));
	return policy->backend_data || no_memory(err);
}

/* A policy and its lists keep their counters even while they are down. */
static void inherit(struct dataplane *dp, struct policy *policy)
{
	const struct path *best = policy_best(policy), *path;
	uint32_t slot, place = 0;
	struct err ignored;

	if (policy->backend_data || !need_data(policy, &ignored))
		return;
	slot = with_counter(dp, ID_POLICY, adopt_slot(dp, policy), &ignored);
	((struct policy_data *)policy->backend_data)->slot = slot;
	DL_FOREACH(policy->paths, path) {
		for_each_list(path, i) {
			struct list_data *data = path->lists[i].backend_data;
			const uint64_t owner = list_owner(path, i);
			uint32_t counter = data ? inherit_id(dp, ID_COUNTER, owner) : 0;

			if (!counter && path == best && path->lists[i].valid)
				counter = adopt_counter(dp, slot, place++, owner);
			if (data)
				data->counter = with_counter(dp, ID_COUNTER, counter, &ignored);
		}
	}
}

/* Adds the valid lists of @path, if any, after those that @next has, and counts them in @count. */
static bool add_lists(struct dataplane *dp, const struct path *path, struct forwarding *next,
		      uint32_t *count, struct err *err)
{
	struct plan plan;

	for (uint32_t i = 0; path && i < path->spec->nlists; i++) {
		const struct seglist *list = &path->spec->lists[i];
		const uint32_t at = next->count + next->copies;

		if (!path->lists[i].valid)
			continue;
		if (!list_plan(dp, path, i, &plan, err) || !list_install(dp, path, i, &plan, err))
			return false;
		next->plane = list->plane;
		next->mtu = MIN(next->mtu, plan.link_mtu - MIN(plan.link_mtu, plan.entry.len));
		next->weights[at] = list->weight;
		next->psids[at] = list->psid;
		next->lists[at] = plan.entry;
		(*count)++;
	}
	return true;
}

/* With no @path, the policy keeps its traffic and drops it. */
static bool install(struct dataplane *dp, struct policy *policy, const struct path *path,
		    struct err *err)
{
	struct forwarding next = { .mtu = path	      ? ANCHOR_MTU :
					  policy->mtu ?:
							ANCHOR_MTU,
				   .chained = policy->proxies || (path && path->spec->chain) };
	struct policy_data *data;

	if (!need_data(policy, err))
		return false;
	data = policy->backend_data;
	if (!anchor_need(dp, err) ||
	    !need_counter(dp, ID_POLICY, owner_of(&policy->key), &data->slot, err))
		return false;
	if (path && path->backup && path->backup->failover)
		next.gate = failover_slot(path->backup->failover);
	return add_lists(dp, path, &next, &next.count, err) &&
	       add_lists(dp, policy_secondary(policy, path), &next, &next.copies, err) &&
	       forward_set(dp, policy, &next, err);
}

static bool sync_bindings(struct model *m, struct policy *policy, const struct trial *trial,
			  struct err *err)
{
	const struct function *proxy;
	struct local_sid *binding;

	DL_FOREACH(policy->proxies, proxy)
		function_follow_policy(dataplane_of(m), proxy);
	DL_FOREACH(policy->bindings, binding)
		if (!sync_sid(m, binding, err) && trial && trial->path->binding == binding)
			return false;
	return true;
}

void policy_withdraw(struct dataplane *dp, struct policy *policy)
{
	struct err ignored;

	if (!policy->backend_data)
		return;
	forward_stop(dp, policy);
	sync_bindings(dp->model, policy, NULL, &ignored);
}

static void release(struct dataplane *dp, struct policy *policy)
{
	struct policy_data *data = policy->backend_data;

	if (data && data->slot)
		retire(dp, ID_POLICY, data->slot, 0);
	free(data);
	policy->backend_data = NULL;
}

/* The best path that the kernel takes; one that it refuses is invalid, with its words. */
static bool install_best(struct dataplane *dp, struct policy *policy, const struct trial *trial,
			 struct path **best, struct err *err)
{
	if (dp->adopting)
		inherit(dp, policy);
	while ((*best = policy_best(policy)) && !install(dp, policy, *best, err)) {
		if (trial_refuses(trial, *best, err))
			return false;
		for_each_list(*best, i)
			list_set_state(*best, i, NULL, err);
	}
	if (!*best && !(policy_dropper(policy) && install(dp, policy, NULL, err)))
		policy_withdraw(dp, policy);
	return true;
}

bool sync_policy(struct model *m, struct policy *policy, const struct trial *trial, struct err *err)
{
	struct dataplane *dp = dataplane_of(m);
	const uint32_t nexthop_id = policy->nexthop_id, mtu = policy->mtu;
	const uint32_t route_mtu = policy_route_mtu(policy);
	struct path *best = NULL;
	struct steer *steer;
	bool ok;

	if (dp->abandoning)
		policy_withdraw(dp, policy);
	else if (!validate(dp, policy, trial, err) || !install_best(dp, policy, trial, &best, err))
		return false;
	ok = sync_bindings(m, policy, trial, err);
	/* An audit comes to the routes by itself. */
	if (!dp->inventory && (policy->nexthop_id != nexthop_id || policy->mtu != mtu ||
			       policy_route_mtu(policy) != route_mtu)) {
		struct err ignored;

		DL_FOREACH(policy->steers, steer)
			sync_steer(m, steer, &ignored);
	}
	if (!policy->paths)
		release(dp, policy);
	if (ok)
		policy_settle(m, policy, best);
	return ok;
}

uint32_t policy_route_mtu(const struct policy *policy)
{
	const struct policy_data *data = policy->backend_data;

	return data ? policy->mtu + data->headroom : 0;
}

bool policy_has_changed_hop(const struct policy *policy)
{
	const struct path *path;

	DL_FOREACH(policy->paths, path) {
		for_each_list(path, i) {
			const struct list_data *data = path->lists[i].backend_data;

			if (data && ((data->route_hop && data->route_hop->changed) ||
				     (data->label_hop && data->label_hop->changed)))
				return true;
		}
	}
	return false;
}

static struct counter read_counter(struct model *m, uint32_t key)
{
	struct programs *progs = &dataplane_of(m)->progs;

	return counter_read(progs, progs->counters, &key);
}

struct counter count_policy(struct model *m, const struct policy *policy)
{
	return read_counter(m, policy->backend_data ? policy_slot(policy) : 0);
}

struct counter count_list(struct model *m, const struct list_state *list)
{
	const struct list_data *data = list->backend_data;

	return read_counter(m, data ? data->counter : 0);
}
