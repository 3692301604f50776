// SPDX-License-Identifier: GPL-2.0
#include "dataplane/sync/inherit.h"

#include <bpf/bpf.h>

#include "dataplane/sync/forward.h"
#include "dataplane/sync/list.h"
#include "kernel/inventory.h"
#include "policy/steer.h"

/*
 * Returns the policy's old slot, or 0. If the saved state has none, the policy's routes in
 * the kernel tell which slot it had.
 */
static uint32_t inherit_slot(struct resources *res, const struct policy *policy)
{
	uint32_t slot = id_inherit(&res->ids, ID_POLICY, id_owner(&policy->key));
	const struct steer *steer = policy->steers;

	if (slot || !steer || steer->shared)
		return slot;
	slot = inventory_nexthop_of(res->kernel.inventory, &steer->key.prefix,
				    steer->key.realm.table, steer->metric) -
	       POLICY_NEXTHOP_BASE;
	if (steer->key.class)
		return 0;
	if (!id_adopt_orphan(&res->ids, ID_POLICY, slot, id_owner(&policy->key)))
		return 0;
	return slot;
}

static uint32_t inherit_counter(struct resources *res, uint32_t slot, uint32_t position,
				uint64_t owner)
{
	const struct srpcc_policy *entry = &res->kernel.progs.policies[slot];
	const uint64_t range = entry->srv6 ?: entry->mpls;
	const uint32_t key = SRPCC_RUN_FIRST(range) + position;
	struct srpcc_list list;

	if (key >= list_range_end(range) ||
	    bpf_map_lookup_elem(res->kernel.progs.lists, &key, &list))
		return 0;
	if (!id_adopt_orphan(&res->ids, ID_COUNTER, list.counter, owner))
		return 0;
	return list.counter;
}

void sync_policy_inherit(struct resources *res, struct policy *policy)
{
	const struct path *best = policy_best(policy), *path;
	uint32_t slot, position = 0;
	struct err ignored;

	if (policy->backend_data || !forward_need_data(policy, &ignored))
		return;
	slot = counter_create(&res->counters, ID_POLICY, inherit_slot(res, policy), &ignored);
	((struct policy_data *)policy->backend_data)->slot = slot;
	DL_FOREACH(policy->paths, path) {
		for_each_list(path, i) {
			struct list_data *data = path->lists[i].backend_data;
			const uint64_t owner = list_owner(path, i);
			uint32_t counter = data ? id_inherit(&res->ids, ID_COUNTER, owner) : 0;

			if (!counter && path == best && path->lists[i].valid)
				counter = inherit_counter(res, slot, position++, owner);
			if (data)
				data->counter = counter_create(&res->counters, ID_COUNTER, counter,
							       &ignored);
		}
	}
}
