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
	enum retired_kind kind;
	uint32_t id;
	uint32_t label;
};

static void remove_retired(struct dataplane *dp, const struct retired *r)
{
	switch (r->kind) {
	case RETIRED_LIST:
		map_delete(dp->progs.lists, &r->id);
		break;
	case RETIRED_COUNTER:
		map_delete(dp->progs.counters, &r->id);
		idpool_put(&dp->list_counters, r->id);
		break;
	case RETIRED_SLOT:
		map_delete(dp->progs.counters, &r->id);
		idpool_put(&dp->slots, r->id);
		break;
	case RETIRED_LABEL:
		route_delete_label(&dp->nl, r->label);
		idpool_put(&dp->labels, r->id);
		break;
	case RETIRED_FAILOVER:
		memset(&dp->progs.failovers[r->id], 0, sizeof(*dp->progs.failovers));
		idpool_put(&dp->failover_slots, r->id);
		break;
	case RETIRED_FUNCTION:
		function_clear(dp, r->id);
		idpool_put(&dp->function_slots, r->id);
		break;
	}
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

void retire(struct dataplane *dp, enum retired_kind kind, uint32_t id, uint32_t label)
{
	const struct retired r = { kind, id, label };

	if (dp->abandoning)
		return;
	if (evbuffer_add(dp->retired, &r, sizeof(r))) {
		programs_wait(&dp->progs);
		remove_retired(dp, &r);
	} else if (!timer_running(dp->reclaim_timer)) {
		timer_start(dp->reclaim_timer, RECLAIM_DELAY_MS);
	}
}

uint32_t take_id(struct dataplane *dp, struct idpool *pool, const char *what, struct err *err)
{
	uint32_t id = idpool_get(pool);

	if (!id && reclaim(dp))
		id = idpool_get(pool);
	if (!id)
		err_set(err, ERR_LIMIT, "the data plane has no room for more %s", what);
	return id;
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
