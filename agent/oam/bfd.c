// SPDX-License-Identifier: GPL-2.0
#include "oam/bfd.h"

#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "kernel/module.h"
#include "lib/log.h"
#include "lib/timer.h"

struct bfd {
	struct model *model;
	struct bfd_maps maps;
	struct listener listener;
	int changed;
	struct event *on_changed;
	struct bfd_engine *engine; /* started by the first peer */
	char *fault;
};

static bool start_engine(struct bfd *bfd)
{
	const struct peer *peer;
	struct err err;

	bfd->engine = bfd_engine_new(bfd->maps, bfd->changed, &err);
	if (reason_set(&bfd->fault, bfd->engine ? NULL : err.msg) && bfd->fault)
		log_error("cannot run BFD: %s", bfd->fault);
	if (!bfd->engine)
		return false;
	bfd_engine_set_node(bfd->engine, &bfd->model->node);
	for_each_hashed(peer, bfd->model->peers)
		if (peer->route.slot)
			bfd_engine_set(bfd->engine, peer);
	bfd_engine_sweep(bfd->engine);
	return true;
}

static void on_model_event(struct listener *listener, const struct model_event *event)
{
	struct bfd *bfd = container_of(listener, struct bfd, listener);

	if (event->change == CHANGE_PEER_SETUP && (bfd->engine || start_engine(bfd)))
		bfd_engine_set(bfd->engine, event->peer);
	else if (event->change == CHANGE_PEER_GONE && bfd->engine)
		bfd_engine_del(bfd->engine, event->peer);
	else if (event->change == CHANGE_NODE && bfd->engine)
		bfd_engine_set_node(bfd->engine, &bfd->model->node);
}

static void on_changed(evutil_socket_t fd, short what, void *arg)
{
	const struct bfd *bfd = arg;
	struct peer *peer;
	eventfd_t count;

	eventfd_read(fd, &count);
	for_each_hashed(peer, bfd->model->peers) {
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
	if (bfd->changed < 0 || !bfd->on_changed || event_add(bfd->on_changed, NULL)) {
		err_errno(err, "cannot set up BFD");
		bfd_free(bfd);
		return NULL;
	}
	/* It may still be sending an earlier agent's frames. */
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
