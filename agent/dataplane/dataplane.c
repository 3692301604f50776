// SPDX-License-Identifier: GPL-2.0
#include "dataplane/dataplane.h"

#include "dataplane/audit.h"
#include "dataplane/reconcile.h"
#include "dataplane/sync/sync.h"
#include "dataplane/takeover.h"
#include "dataplane/watch.h"
#include "kernel/map.h"
#include "kernel/rule.h"
#include "lib/log.h"
#include "policy/flush.h"
#include "policy/offline.h"

struct dataplane {
	struct resources res;
	struct node_state node;
	struct watch watch;
	struct store *store; /* optional */
	struct saver saver;
};

static bool follow_node(struct model *m, const struct node *before, struct err *err)
{
	struct dataplane *dp = container_of(resources_of(m), struct dataplane, res);

	if (dp->res.kernel.exiting)
		return true;
	if (!sync_node(&dp->res, &dp->node, before, err))
		return false;
	reconcile_run(&dp->res, WORK_ALL);
	return true;
}

static void follow_srdb(struct model *m)
{
	work_schedule(&resources_of(m)->work, WORK_POLICIES);
}

static void follow_networks(struct model *m)
{
	struct resources *res = resources_of(m);

	if (!res->kernel.exiting)
		reconcile_run(res, WORK_STEERS);
}

static void drop_all(struct model *m)
{
	struct resources *res = resources_of(m);

	if (res->kernel.exiting)
		return;
	deferred_flush(&res->deferred);
	reconcile_run(res, WORK_LISTENERS);
	anchor_remove(&res->anchor);
	branches_forget(&res->branches);
	res->anchor.lost = false;
	hooks_forget(&res->hooks, true);
}

static bool has_plane(struct model *m, enum plane plane)
{
	if (plane == PLANE_SRV6)
		return true;
	return settings_refresh(&resources_of(m)->settings)->platform_labels >= 0;
}

static bool has_address(struct model *m, const struct addr *addr)
{
	struct route route;

	if (!route_lookup(&resources_of(m)->kernel.nl, addr, 0, SRPCC_MARK, &route, NULL))
		return false;
	return route.type == RTN_LOCAL;
}

static bool is_connected(struct model *m, const struct prefix *prefix, uint32_t table)
{
	struct resources *res = resources_of(m);

	return connected_has(&res->connected, &res->kernel.links, prefix, table);
}

static bool label_in_use(struct model *m, uint32_t label)
{
	struct route route;

	return route_lookup_label(&resources_of(m)->kernel.nl, label, &route);
}

static const struct backend kernel_backend = {
	.sync_node = follow_node,
	.sync_iface = sync_iface,
	.sync_policy = sync_policy,
	.sync_steer = sync_steer,
	.sync_sid = sync_sid,
	.sync_class = sync_class,
	.sync_peer = sync_peer,
	.sync_failover = sync_failover,
	.sync_function = sync_function,
	.sync_direct = sync_direct,
	.sync_tunnel = sync_tunnel,
	.sync_colored = sync_colored,
	.sync_srdb = follow_srdb,
	.sync_networks = follow_networks,
	.drop_iface = sync_iface_drop,
	.drop_list = sync_list_drop,
	.drop_steer = sync_steer_drop,
	.drop_colored = sync_colored_drop,
	.drop_service = sync_service_drop,
	.drop_sid = sync_sid_drop,
	.drop_class = sync_class_drop,
	.drop_peer = sync_peer_drop,
	.drop_failover = sync_failover_drop,
	.drop_function = sync_function_drop,
	.drop_direct = sync_direct_drop,
	.drop_tunnel = sync_tunnel_drop,
	.drop_all = drop_all,
	.list_works = sync_list_works,
	.has_plane = has_plane,
	.has_address = has_address,
	.is_connected = is_connected,
	.label_in_use = label_in_use,
	.poll_selectors = sync_selectors_poll,
	.count_policy = sync_policy_counter,
	.count_list = sync_list_counter,
	.count_sid = sync_sid_counter,
	.count_side = sync_failover_counter,
	.count_function = sync_function_counter,
	.is_shared = sync_function_is_shared,
	.cached_list = sync_function_cached_list,
};

static void on_work(struct work_queue *queue, unsigned int work)
{
	struct resources *res = container_of(queue, struct resources, work);

	reconcile_run(res, work);
	/* A sysctl has changed, and the kernel may have gained or lost MPLS. */
	if (work == WORK_ALL)
		model_notify(res->model, &(struct model_event){ CHANGE_NODE });
}

static bool on_audit(struct work_queue *queue)
{
	struct err err;

	if (audit_run(container_of(queue, struct resources, work), NULL, &err))
		return true;
	log_error("cannot repair the data plane: %s", err.msg);
	return false;
}

static const struct work_ops work_ops = {
	.reconcile = on_work,
	.audit = on_audit,
};

/* Both modules write each change as it happens, so only a snapshot needs anything here. */
static void save(struct saver *saver, struct store *store, bool all)
{
	struct dataplane *dp = container_of(saver, struct dataplane, saver);

	if (!all)
		return;
	ids_save(&dp->res.ids);
	link_sysctls_save(&dp->res.link_sysctls);
}

struct dataplane *dataplane_new(struct model *m, struct event_base *base, struct store *store,
				struct err *err)
{
	struct dataplane *dp = calloc(1, sizeof(*dp));

	if (!dp) {
		err_no_memory(err);
		return NULL;
	}
	dp->store = store;
	dp->saver.save = save;
	if (!resources_init(&dp->res, m, base, store, &work_ops, err) ||
	    !watch_init(&dp->watch, &dp->res, err)) {
		dataplane_free(dp);
		return NULL;
	}
	return dp;
}

bool dataplane_has_predecessor(const struct dataplane *dp)
{
	return dp->res.kernel.progs.inherited;
}

bool dataplane_start(struct dataplane *dp, struct err *err)
{
	struct resources *res = &dp->res;

	res->model->backend = &kernel_backend;
	res->model->backend_data = res;
	store_join(dp->store, &dp->saver);
	res->settings.rules_have_dscp = rules_have_dscp(&res->kernel.nl);
	if (!firewall_start(&res->firewall, res->base, err) ||
	    !ipsec_start(&res->ipsec, res->base, err))
		return false;
	if (!sync_node_before_takeover(res, &dp->node, err))
		return false;
	if (!takeover_run(res, err))
		return false;
	return sync_node_after_takeover(res, &dp->node, err);
}

bool dataplane_token_lives(uint32_t token)
{
	return programs_exist(token);
}

void dataplane_free(struct dataplane *dp)
{
	struct resources *res = &dp->res;
	struct model *m = res->model;

	resources_stop_saving(res);
	if (resources_of(m) == res) {
		deferred_flush(&res->deferred);
		res->kernel.exiting = true;
		model_flush(m);
		m->backend = &offline_backend;
	}
	watch_fini(&dp->watch);
	resources_fini(res);
	free(dp);
}

struct resources *dataplane_resources(struct dataplane *dp)
{
	return &dp->res;
}

uint64_t dataplane_event_count(struct dataplane *dp, enum srpcc_event event)
{
	return map_event_count(&dp->res.kernel.progs, event);
}

struct bfd_maps dataplane_bfd_maps(const struct dataplane *dp)
{
	const struct programs *progs = &dp->res.kernel.progs;

	return (struct bfd_maps){ progs->peers, progs->liveness, progs->bfd_ring };
}
