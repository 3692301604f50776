// SPDX-License-Identifier: GPL-2.0
#include "policy/failover.h"

#include <stdlib.h>
#include <utlist.h>

#include "policy/backup.h"

static void resync(struct model *m, struct failover *f)
{
	struct err ignored;

	m->backend->sync_failover(m, f, &ignored);
}

static struct neighbor watched_at(const struct failover *f, enum side side)
{
	struct neighbor key = f->key.via[side];

	if (side == SIDE_PRIMARY)
		key.addr = f->key.watched;
	return key;
}

/* A source uses the sessions that there are. A backup ingress cannot do without one. */
static bool bind_peers(struct model *m, struct failover *f, struct err *err)
{
	struct peer *before[SIDES];
	bool ok = true;

	for (enum side side = 0; side < SIDES; side++) {
		const struct neighbor key = watched_at(f, side);
		struct peer *peer = key.addr.family ? peer_find_by_address(m, &key) : NULL;

		if (!peer && side == SIDE_PRIMARY && !failover_is_source(f))
			ok = (peer = peer_start(m, &key.addr, err));
		if (peer)
			peer->users++;
		before[side] = f->peers[side];
		f->peers[side] = peer;
	}
	if (f->peers[SIDE_PRIMARY] != before[SIDE_PRIMARY]) {
		f->forgiven = f->peers[SIDE_PRIMARY] ? f->peers[SIDE_PRIMARY]->status.failures : 0;
		f->still_lost |= before[SIDE_PRIMARY] && before[SIDE_PRIMARY]->status.failed;
	}
	ok = m->backend->sync_failover(m, f, ok ? err : &(struct err){ 0 }) && ok;
	for (enum side side = 0; side < SIDES; side++)
		peer_put(m, before[side]);
	return ok;
}

struct failover *failover_get(struct model *m, const struct failover_key *key, struct err *err)
{
	struct failover *f;

	HASH_FIND(hh, m->failovers, key, sizeof(*key), f);
	if (f) {
		f->users++;
		return f;
	}
	f = calloc(1, sizeof(*f));
	if (!f) {
		err_no_memory(err);
		return NULL;
	}
	f->key = *key;
	f->users = 1;
	HASH_ADD(hh, m->failovers, key, sizeof(f->key), f);
	if (bind_peers(m, f, err))
		return f;
	failover_put(m, f);
	return NULL;
}

void failover_put(struct model *m, struct failover *f)
{
	if (!f || --f->users)
		return;
	m->backend->drop_failover(m, f);
	HASH_DEL(m->failovers, f);
	for (enum side side = 0; side < SIDES; side++)
		peer_put(m, f->peers[side]);
	free(f->reason);
	free(f);
}

uint32_t failover_revert_time(const struct model *m, const struct failover *f)
{
	return failover_is_source(f) ? f->key.revert : m->node.backup_revert;
}

const char *failover_fault(const struct failover *f, enum side side)
{
	if (f->link_down[side])
		return "its link is down";
	return (f->peers[side] && f->peers[side]->status.failed) ||
			       (side == SIDE_PRIMARY && f->still_lost) ?
		       "BFD has lost it" :
		       NULL;
}

static void activate(struct failover *f, enum side side)
{
	f->switches += f->active != side && f->had_primary;
	f->active = side;
	f->back_since_ms = 0;
}

/* This follows failover_side() in eBPF, and adds the going back. */
uint64_t failover_decide(const struct model *m, struct failover *f, uint64_t now_ms)
{
	const struct peer *peer = f->peers[SIDE_PRIMARY];
	const uint32_t failures = peer ? peer->status.failures : 0;
	const uint32_t revert = failover_revert_time(m, f);
	uint64_t due_ms;
	bool fault;

	f->still_lost &= peer && !peer->status.ups && peer->status.state != BFD_ADMIN_DOWN &&
			 peer->status.remote_state != BFD_ADMIN_DOWN;
	fault = failover_fault(f, SIDE_PRIMARY);
	f->had_primary |= fault && !f->link_down[SIDE_PRIMARY];
	/* It may have failed and come back while the agent was busy. */
	if (fault || failures != f->forgiven)
		activate(f, f->link_down[SIDE_BACKUP] ? SIDE_PRIMARY : SIDE_BACKUP);
	f->forgiven = failures;
	if (fault)
		return 0;
	if (!f->had_primary || failover_fault(f, SIDE_BACKUP))
		activate(f, SIDE_PRIMARY);
	f->had_primary = true;
	if (f->active == SIDE_PRIMARY)
		return 0;

	f->back_since_ms = f->back_since_ms ?: now_ms;
	due_ms = f->back_since_ms + revert * 1000ULL;
	if (revert != REVERT_NEVER && due_ms <= now_ms)
		activate(f, SIDE_PRIMARY);
	return revert == REVERT_NEVER || f->active == SIDE_PRIMARY ? 0 : due_ms;
}

void failover_announce(struct model *m, struct failover *f, uint64_t switches_before)
{
	const struct backup *backup;

	if (f->switches == switches_before)
		return;
	model_notify(m, &(struct model_event){ CHANGE_FAILOVER, .failover = f });
	DL_FOREACH(f->backups, backup)
		policy_set_active(m, backup->policy, backup->policy->active);
}

void failover_revert(struct model *m, struct failover *f)
{
	const uint64_t switches = f->switches;

	activate(f, SIDE_PRIMARY);
	resync(m, f);
	failover_announce(m, f, switches);
}

void failovers_rebind(struct model *m, const struct addr *addr)
{
	struct failover *f;
	struct err ignored;

	for_each_hashed(f, m->failovers)
		if (addr_equal(&f->key.watched, addr) ||
		    addr_equal(&f->key.via[SIDE_BACKUP].addr, addr))
			bind_peers(m, f, &ignored);
}

void failovers_follow(struct model *m, const struct peer *peer)
{
	struct failover *f;

	for_each_hashed(f, m->failovers)
		if (f->peers[SIDE_PRIMARY] == peer || f->peers[SIDE_BACKUP] == peer)
			resync(m, f);
}
