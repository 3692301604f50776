// SPDX-License-Identifier: GPL-2.0
#include "dataplane/reconcile.h"

#include "dataplane/sync/sync.h"

static void follow_hops(struct resources *res, unsigned int work)
{
	const bool changed = hops_refresh(&res->hops) || work & WORK_PATH_MTUS;
	const bool all = work & WORK_POLICIES;
	struct policy *policy;
	struct err ignored;

	sync_directs(res);
	sync_peers(res, work & WORK_IFACES);
	if (!changed && !all)
		return;
	sync_steers_follow_sources(res);
	sync_tunnels(res, all);
	for_each_hashed(policy, res->model->policies)
		if (policy->paths && !policy->key.tail && (all || sync_policy_is_stale(policy)))
			sync_policy(res->model, policy, NULL, &ignored);
	if (all)
		sync_tunnels_sweep(res);
}

/* A table may have become a VRF's, or a route in our way may have gone. */
static void refresh_steering(struct resources *res)
{
	struct model *m = res->model;
	struct class *class;
	struct steer *steer;
	struct err ignored;

	DL_FOREACH(m->classes, class)
		sync_class(m, class, &ignored);
	for_each_hashed(steer, m->steers)
		if (steer->key.realm.table != TABLE_MAIN || steer->key.class || steer->refusal)
			sync_steer(m, steer, &ignored);
	sync_rides(res);
	if (connected_refresh(&res->connected, &res->kernel.links))
		coloring_review(&m->coloring, REVIEW_ROUTES);
}

void reconcile_run(struct resources *res, unsigned int work)
{
	struct model *m = res->model;
	struct failover *failover;
	struct function *function;
	struct local_sid *sid;
	struct iface *iface;
	struct err ignored;

	if (work & WORK_IFACES && res->anchor.ifindex &&
	    (!anchor_is_intact(&res->anchor) || !branches_are_intact(&res->branches)))
		work_audit_soon(&res->work);
	if (work & WORK_HOOKS)
		hooks_verify(&res->hooks);
	if (work & WORK_IFACES) {
		hooks_forget(&res->hooks, false);
		for_each_hashed(failover, m->failovers)
			sync_failover(m, failover, &ignored);
	}
	if (work & WORK_IFACES)
		for_each_hashed(iface, m->ifaces)
			sync_iface(m, iface, &ignored);
	if (work & (WORK_IFACES | WORK_NEIGHBORS))
		for_each_hashed(function, m->functions)
			sync_function(m, function, &ignored);
	if (work & (WORK_IFACES | WORK_NEIGHBORS))
		sync_tunnel_ends(res);
	if (work & (WORK_SIDS | WORK_ADJACENCIES))
		for_each_hashed(sid, m->sids)
			if (work & WORK_SIDS || action_has_nexthop(sid->spec.action) ||
			    sid->spec.shape.argument)
				sync_sid(m, sid, &ignored);
	if (work & (WORK_IFACES | WORK_STEERS))
		refresh_steering(res);
	if (work & WORK_HOPS)
		hops_mark_all(&res->hops);
	follow_hops(res, work);
	if (work & WORK_LISTENERS)
		sync_peers_listen(res);
}
