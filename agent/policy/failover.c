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

static void use_peer(struct failover *f, enum side side, struct peer *peer)
{
	if (peer)
		peer->users++;
	if (side == SIDE_PRIMARY && peer != f->peers[side])
		f->forgiven = peer ? peer->status.failures : 0;
	f->peers[side] = peer;
}

/* A source uses the sessions that there are. A backup ingress starts one if there is none. */
static bool bind_peers(struct model *m, struct failover *f, struct err *err)
{
	struct peer *const before[SIDES] = { f->peers[SIDE_PRIMARY], f->peers[SIDE_BACKUP] };
	bool ok = true;

	for (enum side side = 0; side < SIDES; side++) {
		const struct neighbor key = watched_at(f, side);
		struct peer *peer = key.addr.family ? peer_find_by_address(m, &key) : NULL;

		if (!peer && side == SIDE_PRIMARY && !failover_is_source(f)) {
			peer = peer_start(m, &key.addr, err);
			ok = peer;
		}
		use_peer(f, side, peer);
	}
	if (ok)
		ok = m->backend->sync_failover(m, f, err);
	else
		resync(m, f);
	for (enum side side = 0; side < SIDES; side++)
		peer_put(m, before[side]);
	return ok;
}

/* An edit of a prefix may move it to a new failover, which must know what the old one did. */
static bool is_lost_by_another(const struct model *m, const struct addr *watched)
{
	const struct failover *f;

	for_each_hashed(f, m->failovers)
		if (f->lost && addr_equal(&f->key.watched, watched))
			return true;
	return false;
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
	f->lost = is_lost_by_another(m, &key->watched);
	f->held = f->lost;
	HASH_ADD(hh, m->failovers, key, sizeof(f->key), f);
	if (bind_peers(m, f, err))
		return f;
	failover_put(m, f);
	return NULL;
}

void failover_put(struct model *m, struct failover *f)
{
	if (!f)
		return;
	f->users--;
	if (f->users)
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

static bool has_failed(const struct peer *peer)
{
	return peer && peer->status.failed;
}

static bool signals(const struct peer *peer, enum bfd_diag diag)
{
	return peer && peer->status.signal == diag;
}

const char *failover_fault(const struct failover *f, enum side side)
{
	if (f->link_down[side])
		return "its link is down";
	if (has_failed(f->peers[side]))
		return "BFD has lost it";
	if (side == SIDE_PRIMARY && signals(f->peers[side], BFD_DIAG_CONCATENATED))
		return "it signals that it has no valid path";
	return NULL;
}

const char *failover_cause(const struct failover *f)
{
	const struct peer *primary = f->peers[SIDE_PRIMARY];

	if (f->active == SIDE_PRIMARY)
		return NULL;
	if (failover_fault(f, SIDE_PRIMARY))
		return failover_fault(f, SIDE_PRIMARY);
	if (f->lost)
		return "BFD has lost it, and has had no sign of life since";
	if (f->asked && signals(primary, BFD_DIAG_REVERSE_CONCATENATED))
		return "the primary signals that a source may have left it";
	if (f->asked)
		return "a source signals that it uses its backup";
	if (primary && primary->status.state != BFD_UP)
		return "the primary is back, but its BFD session is not up";
	return "the primary is back, and waits";
}

static void note_faults(struct failover *f)
{
	const struct peer *peer = f->peers[SIDE_PRIMARY];
	/* The primary may have failed and come back while the agent was busy or away. */
	const bool failed_meanwhile = peer && peer->status.failures != f->forgiven;

	if (failover_fault(f, SIDE_PRIMARY) || failed_meanwhile) {
		f->held = true;
		f->back_since_ms = 0;
	}
	if (!peer)
		return;
	f->forgiven = peer->status.failures;
	if (peer->status.heard && !signals(peer, BFD_DIAG_CONCATENATED))
		f->lost = false;
	else if (peer->status.failed || failed_meanwhile || signals(peer, BFD_DIAG_CONCATENATED))
		f->lost = true;
}

static bool any_source_asks(const struct model *m)
{
	const struct peer *peer;

	for_each_hashed(peer, m->peers)
		if (peer_needs_backup(peer))
			return true;
	return false;
}

static bool is_asked(const struct model *m, const struct failover *f)
{
	if (failover_is_source(f))
		return false;
	return signals(f->peers[SIDE_PRIMARY], BFD_DIAG_REVERSE_CONCATENATED) || any_source_asks(m);
}

static uint64_t release(struct failover *f)
{
	f->held = false;
	f->back_since_ms = 0;
	return 0;
}

/* Releases a primary that has been back for @revert seconds. Returns when that will be, or 0. */
static uint64_t run_revert_time(struct failover *f, uint32_t revert, uint64_t now_ms)
{
	const struct peer *peer = f->peers[SIDE_PRIMARY];
	uint64_t due_ms;

	if (!f->held || f->lost || failover_fault(f, SIDE_PRIMARY))
		return 0;
	if (failover_fault(f, SIDE_BACKUP))
		return release(f);
	/* A primary that does not hear our BFD may not get our traffic either. */
	if (peer && peer->status.state != BFD_UP) {
		f->back_since_ms = 0;
		return 0;
	}
	if (!f->had_primary)
		return release(f);
	if (revert == REVERT_NEVER)
		return 0;
	if (!f->back_since_ms)
		f->back_since_ms = now_ms;
	due_ms = f->back_since_ms + revert * 1000ULL;
	if (due_ms <= now_ms)
		return release(f);
	return due_ms;
}

/* failover_side() in eBPF reaches the same answer. */
static enum side choose_side(const struct failover *f)
{
	const struct peer *primary = f->peers[SIDE_PRIMARY];
	const bool primary_lives = !f->link_down[SIDE_PRIMARY] && primary && primary->status.heard;

	if (f->link_down[SIDE_BACKUP])
		return SIDE_PRIMARY;
	/* A primary that only signals may have no path for other traffic than ours. */
	if (primary_lives && has_failed(f->peers[SIDE_BACKUP]))
		return SIDE_PRIMARY;
	return f->held || f->asked ? SIDE_BACKUP : SIDE_PRIMARY;
}

uint64_t failover_decide(const struct model *m, struct failover *f, uint64_t now_ms)
{
	const enum side before = f->active;
	enum side meanwhile;
	uint64_t due_ms;

	if (before == SIDE_PRIMARY && !f->link_down[SIDE_PRIMARY])
		f->had_primary = true;
	note_faults(f);
	f->asked = is_asked(m, f);
	/* eBPF may have switched by itself, for a fault that is over by now. */
	meanwhile = choose_side(f);
	due_ms = run_revert_time(f, failover_revert_time(m, f), now_ms);
	f->active = choose_side(f);
	if (f->had_primary)
		f->switches += (meanwhile != before) + (f->active != meanwhile);
	if (f->active == SIDE_PRIMARY && !f->link_down[SIDE_PRIMARY])
		f->had_primary = true;
	return due_ms;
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
	f->lost = false;
	release(f);
	resync(m, f);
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

void failovers_follow_signals(struct model *m)
{
	struct failover *f;

	for_each_hashed(f, m->failovers)
		if (f->asked != is_asked(m, f))
			resync(m, f);
}
