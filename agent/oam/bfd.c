// SPDX-License-Identifier: GPL-2.0
#include "oam/bfd.h"

#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "kernel/module.h"
#include "lib/log.h"
#include "lib/timer.h"
#include "policy/signal.h"

/* Working out the signals visits every policy, so a burst of events shares one pass. */
#define SIGNAL_GAP_MS 10
/* Steering is edited without an event. */
#define SIGNAL_POLL_MS 1000

struct bfd {
	struct model *model;
	struct bfd_maps maps;
	struct listener listener;
	int changed; /* an eventfd, which the engine writes */
	struct event *on_changed;
	struct event *signal_timer;
	uint64_t signals_ms; /* when the signals were last worked out */
	struct bfd_engine *engine; /* started by the first peer */
	char *fault;
};

static void start_engine(struct bfd *bfd)
{
	const struct peer *peer;
	struct err err;

	bfd->engine = bfd_engine_new(bfd->maps, bfd->changed, &err);
	if (!bfd->engine) {
		if (reason_set(&bfd->fault, err.msg))
			log_error("cannot run BFD: %s", err.msg);
		return;
	}
	reason_set(&bfd->fault, NULL);
	bfd_engine_set_node(bfd->engine, &bfd->model->node);
	for_each_hashed(peer, bfd->model->peers)
		if (peer->route.slot)
			bfd_engine_set(bfd->engine, peer);
	bfd_engine_sweep(bfd->engine);
}

static void update_signals(struct bfd *bfd)
{
	if (!bfd->model->peers)
		return;
	signals_update(bfd->model);
	bfd->signals_ms = monotonic_ms();
	timer_start(bfd->signal_timer, SIGNAL_POLL_MS);
}

static void on_signal_timer(evutil_socket_t fd, short what, void *bfd)
{
	update_signals(bfd);
}

static void update_signals_soon(struct bfd *bfd)
{
	const uint64_t now = monotonic_ms(), due = bfd->signals_ms + SIGNAL_GAP_MS;

	if (bfd->model->peers)
		timer_start(bfd->signal_timer, due - MIN(due, now));
}

static void on_model_event(struct listener *listener, const struct model_event *event)
{
	struct bfd *bfd = container_of(listener, struct bfd, listener);

	if (event->change == CHANGE_PEER_SETUP && !bfd->engine)
		start_engine(bfd);
	if (!bfd->engine)
		return;
	switch (event->change) {
	case CHANGE_PEER_SIGNAL:
		bfd_engine_set(bfd->engine, event->peer);
		return;
	case CHANGE_NODE:
		bfd_engine_set_node(bfd->engine, &bfd->model->node);
		return;
	case CHANGE_PEER_SETUP:
		bfd_engine_set(bfd->engine, event->peer);
		break;
	case CHANGE_PEER_GONE:
		bfd_engine_del(bfd->engine, event->peer);
		break;
	case CHANGE_PEER:
	case CHANGE_FAILOVER:
	case CHANGE_POLICY:
	case CHANGE_POLICY_GONE:
		break;
	default:
		return;
	}
	update_signals_soon(bfd);
}

static void on_changed(evutil_socket_t fd, short what, void *arg)
{
	const struct bfd *bfd = arg;
	struct peer *peer, *next;
	eventfd_t count;

	eventfd_read(fd, &count);
	HASH_ITER(hh, bfd->model->peers, peer, next) {
		const struct peer_status status = bfd_engine_status(bfd->engine, peer);

		peer_set_status(bfd->model, peer, &status);
	}
}

struct bfd *bfd_new(struct model *m, struct dataplane *dp, struct event_base *base, struct err *err)
{
	struct bfd *bfd = calloc(1, sizeof(*bfd));

	if (!bfd) {
		err_no_memory(err);
		return NULL;
	}
	bfd->model = m;
	bfd->maps = dataplane_bfd_maps(dp);
	bfd->listener.changed = on_model_event;
	model_listen(m, &bfd->listener);
	bfd->changed = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	bfd->on_changed = event_new(base, bfd->changed, EV_READ | EV_PERSIST, on_changed, bfd);
	bfd->signal_timer = evtimer_new(base, on_signal_timer, bfd);
	if (bfd->changed < 0 || !bfd->on_changed || !bfd->signal_timer ||
	    event_add(bfd->on_changed, NULL)) {
		err_errno(err, "cannot set up BFD");
		bfd_free(bfd);
		return NULL;
	}
	update_signals(bfd);
	/* The module may still be sending an earlier agent's frames. */
	if (m->peers || module_is_loaded())
		start_engine(bfd);
	return bfd;
}

void bfd_free(struct bfd *bfd)
{
	model_unlisten(bfd->model, &bfd->listener);
	if (bfd->engine)
		bfd_engine_free(bfd->engine);
	timer_free(bfd->on_changed);
	timer_free(bfd->signal_timer);
	if (bfd->changed >= 0)
		close(bfd->changed);
	free(bfd->fault);
	free(bfd);
}

const char *bfd_fault(const struct bfd *bfd)
{
	return bfd ? bfd->fault : NULL;
}

void bfd_count(struct bfd *bfd, struct bfd_counters *counters)
{
	if (bfd && bfd->engine)
		bfd_engine_count(bfd->engine, counters);
}
