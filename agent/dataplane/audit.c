// SPDX-License-Identifier: GPL-2.0
/*
 * An audit writes the whole model again under an inventory. That repairs what
 * others have deleted and, in a new agent, takes over what the last one left.
 */
#include "dataplane/resource/hop.h"
#include "kernel/inventory.h"
#include "dataplane/sync/sid.h"

#include "lib/log.h"
#include "lib/timer.h"

/* Deletions come in bursts, and audits may take a fifth of the time at most. */
#define GATHER_MS 20
#define REST_FACTOR 4
#define RETRY_MS 1000

/* In the order in which they depend on each other. */
static void write_everything(struct dataplane *dp)
{
	struct model *m = dp->model;
	struct failover *failover;
	struct function *function;
	struct local_sid *sid;
	struct policy *policy;
	struct class *class;
	struct steer *steer;
	struct iface *iface;
	struct err ignored;

	hooks_verify(dp);
	hops_mark_all(dp);
	hops_refresh(dp);
	for_each_hashed(iface, m->ifaces)
		sync_iface(m, iface, &ignored);
	peers_refresh(dp, true);
	for_each_hashed(function, m->functions)
		sync_function(m, function, &ignored);
	for_each_hashed(sid, m->sids)
		if (sid->spec.action != ACTION_BINDING)
			sync_sid(m, sid, &ignored);
	tables_rewrite(dp);
	DL_FOREACH(m->classes, class)
		sync_class(m, class, &ignored);
	for_each_hashed(failover, m->failovers)
		sync_failover(m, failover, &ignored);
	for_each_hashed(policy, m->policies)
		if (policy->paths && !policy->key.tail)
			sync_policy(m, policy, NULL, &ignored);
	for_each_hashed(steer, m->steers)
		sync_steer(m, steer, &ignored);
	peers_listen(dp);
}

bool audit(struct dataplane *dp, netlink_reader *found, struct err *err)
{
	bool had_anchor, torn, ok;
	size_t changes;

	reclaim(dp);
	fresh_settings(dp);
	had_anchor = anchor_check(dp);
	dp->nl.dump_torn = false;
	dp->inventory = inventory_open(dp, found, err);
	if (!dp->inventory)
		return false;
	torn = dp->nl.dump_torn;
	ok = !had_anchor || anchor_restore(dp, err);
	if (ok)
		write_everything(dp);
	changes = inventory_close(dp->inventory);
	dp->inventory = NULL;
	if (changes)
		log_info(
			"the kernel differed in %zu routes, nexthops, neighbours or rules, which are now as they should be",
			changes);
	if (torn)
		timer_start(dp->audit_timer, RETRY_MS);
	return ok;
}

void audit_soon(struct dataplane *dp)
{
	const uint64_t now = monotonic_ms();

	if (!timer_running(dp->audit_timer))
		timer_start(dp->audit_timer, MAX(dp->audit_after_ms, now + GATHER_MS) - now);
}

void audit_on_timer(evutil_socket_t fd, short what, void *arg)
{
	const uint64_t start = monotonic_ms();
	struct dataplane *dp = arg;
	struct err err;
	const bool ok = audit(dp, NULL, &err);

	dp->audit_after_ms =
		monotonic_ms() + (ok ? REST_FACTOR * (monotonic_ms() - start) : RETRY_MS);
	if (ok)
		return;
	log_error("cannot repair the data plane: %s", err.msg);
	audit_soon(dp);
}
