// SPDX-License-Identifier: GPL-2.0
/*
 * Deferred removal. The kernel reuses a deleted hash element at once, even
 * while a program reads it, so nothing is deleted until a grace period after
 * it was last reachable. The timer only gathers many into one wait.
 */
#include "dataplane/internal.h"

#include <event2/buffer.h>

#include "lib/timer.h"

#define RECLAIM_DELAY_MS 1000

struct retired {
	enum id_kind kind; /* ID_KINDS for the key of a list */
	uint32_t id;
	uint32_t label;
};

static void remove_retired(struct dataplane *dp, const struct retired *r)
{
	if (r->kind == ID_KINDS) {
		map_delete(dp->progs.lists, &r->id);
		return;
	}
	if (r->kind == ID_POLICY || r->kind == ID_COUNTER)
		map_delete(dp->progs.counters, &r->id);
	else if (r->kind == ID_LABEL && r->label)
		route_delete_label(&dp->nl, r->label);
	else if (r->kind == ID_FAILOVER)
		memset(&dp->progs.failovers[r->id], 0, sizeof(*dp->progs.failovers));
	else if (r->kind == ID_FUNCTION)
		function_clear(dp, r->id);
	give_id(dp, r->kind, r->id);
}

bool reclaim(struct dataplane *dp)
{
	struct retired r;

	event_del(dp->reclaim_timer);
	if (!evbuffer_get_length(dp->retired))
		return false;
	programs_wait(&dp->progs);
	while (evbuffer_remove(dp->retired, &r, sizeof(r)) == sizeof(r))
		remove_retired(dp, &r);
	return true;
}

void retire(struct dataplane *dp, enum id_kind kind, uint32_t id, uint32_t label)
{
	const struct retired r = { kind, id, label };

	if (dp->abandoning)
		return;
	if (kind != ID_KINDS)
		disown_id(dp, kind, id);
	if (evbuffer_add(dp->retired, &r, sizeof(r))) {
		programs_wait(&dp->progs);
		remove_retired(dp, &r);
	} else if (!timer_running(dp->reclaim_timer)) {
		timer_start(dp->reclaim_timer, RECLAIM_DELAY_MS);
	}
}

void retire_list(struct dataplane *dp, uint32_t key)
{
	retire(dp, ID_KINDS, key, 0);
}

static void on_timer(evutil_socket_t fd, short what, void *dp)
{
	reclaim(dp);
}

bool retire_init(struct dataplane *dp, struct event_base *base)
{
	dp->retired = evbuffer_new();
	dp->reclaim_timer = evtimer_new(base, on_timer, dp);
	return dp->retired && dp->reclaim_timer;
}

void retire_fini(struct dataplane *dp)
{
	if (dp->retired)
		evbuffer_free(dp->retired);
	timer_free(dp->reclaim_timer);
}
