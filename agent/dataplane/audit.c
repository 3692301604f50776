// SPDX-License-Identifier: GPL-2.0
#include "dataplane/audit.h"

#include "dataplane/sync/sync.h"
#include "kernel/inventory.h"
#include "lib/log.h"

/* Runs every reconciler, each after those whose objects it depends on. */
static void write_everything(struct resources *res)
{
	struct model *m = res->model;
	struct failover *failover;
	struct function *function;
	struct local_sid *sid;
	struct policy *policy;
	struct class *class;
	struct steer *steer;
	struct iface *iface;
	struct err ignored;

	branches_forget_copies(&res->branches);
	hooks_verify(&res->hooks);
	hops_mark_all(&res->hops);
	hops_refresh(&res->hops);
	for_each_hashed(iface, m->ifaces)
		sync_iface(m, iface, &ignored);
	sync_directs(res);
	sync_peers(res, true);
	for_each_hashed(function, m->functions)
		sync_function(m, function, &ignored);
	for_each_hashed(sid, m->sids)
		if (sid->spec.action != ACTION_BINDING)
			sync_sid(m, sid, &ignored);
	sync_tunnel_ends(res);
	sync_tunnels(res, true);
	table_rules_rewrite(&res->table_rules);
	DL_FOREACH(m->classes, class)
		sync_class(m, class, &ignored);
	for_each_hashed(failover, m->failovers)
		sync_failover(m, failover, &ignored);
	for_each_hashed(policy, m->policies)
		if (policy->paths && !policy->key.tail)
			sync_policy(m, policy, NULL, &ignored);
	standby_forget_rejects(&res->standby);
	for_each_hashed(steer, m->steers)
		sync_steer(m, steer, &ignored);
	sync_rides(res);
	standby_tables_rewrite(&res->standby);
	sync_peers_listen(res);
}

bool audit_run(struct resources *res, netlink_reader *found, struct err *err)
{
	struct inventory_scope scope = { &res->anchor.ifindex, .found = found, .found_arg = res };
	bool had_anchor, torn, ok;
	size_t changes;

	deferred_flush(&res->deferred);
	scope.mpls = settings_refresh(&res->settings)->platform_labels > 0;
	had_anchor = anchor_check(&res->anchor);
	branches_survey(&res->branches);
	res->kernel.nl.dump_torn = false;
	res->kernel.inventory = inventory_open(&res->kernel.nl, &scope, err);
	if (!res->kernel.inventory)
		return false;
	torn = res->kernel.nl.dump_torn;
	ok = !had_anchor || anchor_restore(&res->anchor, err);
	if (ok)
		write_everything(res);
	changes = inventory_close(res->kernel.inventory);
	res->kernel.inventory = NULL;
	if (ok) {
		prefix_sids_survey(&res->prefix_sids);
		sync_colored_audit(res);
	}
	branches_prune(&res->branches);
	if (changes)
		log_info(
			"the kernel differed in %zu routes, nexthops, neighbours or rules, which are now as they should be",
			changes);
	if (torn)
		work_audit_later(&res->work);
	return ok;
}
