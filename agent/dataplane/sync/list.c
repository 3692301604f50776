// SPDX-License-Identifier: GPL-2.0
#include "dataplane/sync/list.h"

#include <stdlib.h>

#include "dataplane/sync/mpls.h"
#include "dataplane/sync/srv6.h"

static bool plan_spec(struct resources *res, const struct path_spec *spec, uint32_t i,
		      struct list_state *state, struct plan *plan, struct err *err)
{
	const struct seglist *list = &plan->resolved.list;
	struct list_data *data;
	bool ok;

	if (!state->backend_data)
		state->backend_data = calloc(1, sizeof(struct list_data));
	data = state->backend_data;
	if (!data)
		return no_memory(err);
	memset(&plan->entry, 0, sizeof(plan->entry));
	if (!resolve_list(res->model, spec, i, &plan->resolved, err))
		return false;
	if (list->plane == PLANE_MPLS)
		ok = mpls_plan(res, spec, list, data, plan, err);
	else
		ok = srv6_plan(res, spec, list, data, plan, err);
	if (ok)
		state->learnt_mtu = data->path_mtu ? data->path_mtu->mtu : 0;
	return ok;
}

bool list_plan(struct resources *res, const struct path *path, uint32_t i, struct plan *plan,
	       struct err *err)
{
	return plan_spec(res, path->spec, i, &path->lists[i], plan, err);
}

bool sync_list_works(struct model *m, const struct path_spec *spec, uint32_t i, struct err *why)
{
	struct list_state state = { 0 };
	struct plan plan;
	const bool ok = plan_spec(resources_of(m), spec, i, &state, &plan, why);

	sync_list_drop(m, &state);
	return ok;
}

uint64_t list_owner(const struct path *path, uint32_t i)
{
	const struct seglist *list = &path->spec->lists[i];
	uint64_t digest =
		digest_add(id_owner(&list->psid), path->spec->name, strlen(path->spec->name));

	for (const struct segment *seg = list->segs; seg < list->segs + list->count; seg++)
		digest = digest_add(digest_add(digest, &seg->sid, sizeof(seg->sid)), &seg->nai,
				    seg->nai.type ? sizeof(seg->nai) : 0);
	return digest;
}

bool list_install(struct resources *res, const struct path *path, uint32_t i, struct plan *plan,
		  struct err *err)
{
	struct list_data *data = path->lists[i].backend_data;
	const uint64_t owner = list_owner(path, i);

	if (!counter_alloc(&res->counters, ID_COUNTER, owner, &data->counter, err))
		return false;
	plan->entry.counter = data->counter;
	if (path->spec->plane != PLANE_MPLS)
		return true;
	return mpls_install(res, path->spec->enlp, owner, data, plan, err);
}

bool list_is_stale(const struct list_state *list)
{
	const struct list_data *data = list->backend_data;

	if (!data)
		return false;
	return (data->route_hop && data->route_hop->changed) ||
	       (data->label_hop && data->label_hop->changed) ||
	       (data->path_mtu && data->path_mtu->mtu != list->learnt_mtu);
}

void sync_list_drop(struct model *m, struct list_state *list)
{
	struct resources *res = resources_of(m);
	struct list_data *data = list->backend_data;

	if (!data)
		return;
	hop_release(&res->hops, &data->route_hop);
	hop_release(&res->hops, &data->label_hop);
	path_mtu_release(&res->path_mtus, &data->path_mtu);
	mpls_release(res, data);
	if (data->counter)
		deferred_free_id(&res->deferred, ID_COUNTER, data->counter);
	free(data);
}

struct counter sync_list_counter(struct model *m, const struct list_state *list)
{
	const struct list_data *data = list->backend_data;

	return counter_read(&resources_of(m)->counters, data ? data->counter : 0);
}
