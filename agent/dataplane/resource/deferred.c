// SPDX-License-Identifier: GPL-2.0
#include "dataplane/resource/deferred.h"

#include <event2/buffer.h>

#include "kernel/map.h"
#include "kernel/route.h"
#include "lib/timer.h"

#define GATHER_MS 1000

struct removal {
	enum id_kind kind; /* ID_KINDS for the key of a list */
	uint32_t id;
	uint32_t label;
};

static void clear_function(struct deferred *deferred, uint32_t slot)
{
	memset(&deferred->kernel->progs.functions[slot], 0,
	       sizeof(*deferred->kernel->progs.functions));
	programs_clear_proxy(&deferred->kernel->progs, slot);
	for (uint32_t key = slot * SRPCC_TALLIES; key < (slot + 1) * SRPCC_TALLIES; key++)
		map_counter_clear(&deferred->kernel->progs, deferred->kernel->progs.function_counts,
				  &key);
}

static void remove_now(struct deferred *deferred, const struct removal *r)
{
	if (r->kind == ID_KINDS) {
		map_delete(deferred->kernel->progs.lists, &r->id);
		return;
	}
	if (r->kind == ID_COUNTER)
		map_delete(deferred->kernel->progs.stems, &r->id);
	if (r->kind == ID_POLICY || r->kind == ID_COUNTER)
		map_delete(deferred->kernel->progs.counters, &r->id);
	else if (r->kind == ID_LABEL && r->label)
		route_delete_label(&deferred->kernel->nl, r->label);
	else if (r->kind == ID_FAILOVER)
		memset(&deferred->kernel->progs.failovers[r->id], 0,
		       sizeof(*deferred->kernel->progs.failovers));
	else if (r->kind == ID_SERVICE)
		map_delete(deferred->kernel->progs.services, &r->id);
	else if (r->kind == ID_FUNCTION)
		clear_function(deferred, r->id);
	id_free(deferred->ids, r->kind, r->id);
}

bool deferred_flush(struct deferred *deferred)
{
	struct removal r;

	event_del(deferred->timer);
	if (!evbuffer_get_length(deferred->queue))
		return false;
	programs_wait(&deferred->kernel->progs);
	while (evbuffer_remove(deferred->queue, &r, sizeof(r)) == sizeof(r))
		remove_now(deferred, &r);
	return true;
}

static void defer(struct deferred *deferred, enum id_kind kind, uint32_t id, uint32_t label)
{
	const struct removal r = { kind, id, label };

	if (deferred->kernel->exiting)
		return;
	if (kind != ID_KINDS)
		id_disown(deferred->ids, kind, id);
	if (evbuffer_add(deferred->queue, &r, sizeof(r))) {
		programs_wait(&deferred->kernel->progs);
		remove_now(deferred, &r);
	} else if (!timer_running(deferred->timer)) {
		timer_start(deferred->timer, GATHER_MS);
	}
}

void deferred_free_id(struct deferred *deferred, enum id_kind kind, uint32_t id)
{
	defer(deferred, kind, id, 0);
}

void deferred_free_label(struct deferred *deferred, uint32_t id, uint32_t label)
{
	defer(deferred, ID_LABEL, id, label);
}

void deferred_free_list(struct deferred *deferred, uint32_t key)
{
	defer(deferred, ID_KINDS, key, 0);
}

static void on_timer(evutil_socket_t fd, short what, void *deferred)
{
	deferred_flush(deferred);
}

bool deferred_init(struct deferred *deferred, struct event_base *base)
{
	deferred->queue = evbuffer_new();
	deferred->timer = evtimer_new(base, on_timer, deferred);
	return deferred->queue && deferred->timer;
}

void deferred_fini(struct deferred *deferred)
{
	if (deferred->queue)
		evbuffer_free(deferred->queue);
	timer_free(deferred->timer);
}
