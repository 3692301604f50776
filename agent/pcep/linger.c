// SPDX-License-Identifier: GPL-2.0
#include "pcep/linger.h"

#include <stdlib.h>
#include <sys/socket.h>

#include <event2/buffer.h>

#include "lib/timer.h"
#include "pcep/tls.h"

#define LINGER_MS 1000

struct lingering {
	struct bufferevent *bev;
	struct event *deadline;
};

static void on_deadline(evutil_socket_t fd, short what, void *arg)
{
	struct lingering *linger = arg;

	bufferevent_free(linger->bev);
	event_free(linger->deadline);
	free(linger);
}

static void on_event(struct bufferevent *bev, short what, void *arg)
{
	on_deadline(-1, what, arg);
}

static void on_readable(struct bufferevent *bev, void *arg)
{
	struct evbuffer *input = bufferevent_get_input(bev);

	evbuffer_drain(input, evbuffer_get_length(input));
}

static void on_flushed(struct bufferevent *bev, void *arg)
{
	if (evbuffer_get_length(bufferevent_get_output(bev)))
		return;
	if (!pcep_tls_shutdown(bev))
		shutdown(bufferevent_getfd(bev), SHUT_WR);
}

void pcep_linger(struct bufferevent *bev)
{
	struct lingering *linger = malloc(sizeof(*linger));

	if (linger) {
		linger->bev = bev;
		linger->deadline = evtimer_new(bufferevent_get_base(bev), on_deadline, linger);
	}
	if (!linger || !linger->deadline) {
		free(linger);
		bufferevent_free(bev);
		return;
	}
	timer_start(linger->deadline, LINGER_MS);
	bufferevent_setcb(bev, on_readable, on_flushed, on_event, linger);
	bufferevent_setwatermark(bev, EV_WRITE, 0, 0);
	on_readable(bev, linger);
	on_flushed(bev, linger);
	bufferevent_enable(bev, EV_READ | EV_WRITE);
}
