// SPDX-License-Identifier: GPL-2.0
#include "dataplane/resource/follower.h"

#include <errno.h>

#include "lib/log.h"
#include "lib/timer.h"

#define REST_PER_READ 9
#define EVENTS_PER_TURN 1024

static void on_timer(evutil_socket_t fd, short what, void *arg)
{
	const uint64_t start_ms = monotonic_ms();
	struct follower *follower = arg;

	follower->read(follower);
	follower->next_read_ms = start_ms + (1 + REST_PER_READ) * (monotonic_ms() - start_ms);
}

void follower_read_soon(struct follower *follower)
{
	const uint64_t now_ms = monotonic_ms();

	if (follower->timer && !timer_running(follower->timer))
		timer_start(follower->timer, MAX(follower->next_read_ms, now_ms) - now_ms);
}

static void on_events(evutil_socket_t fd, short what, void *arg)
{
	struct follower *follower = arg;

	for (int turn = 0; turn < EVENTS_PER_TURN; turn++)
		if (recv(fd, NULL, 0, 0) < 0 && errno == EAGAIN)
			break;
	follower_read_soon(follower);
}

bool follower_start(struct follower *follower, struct event_base *base, int bus, int group,
		    struct err *err)
{
	follower->events = mnl_socket_open2(bus, SOCK_CLOEXEC | SOCK_NONBLOCK);
	if (!follower->events && errno == EPROTONOSUPPORT)
		return true;
	if (!follower->events || mnl_socket_bind(follower->events, 0, MNL_SOCKET_AUTOPID))
		return fail_errno(err, "cannot open netlink");
	if (mnl_socket_setsockopt(follower->events, NETLINK_ADD_MEMBERSHIP, &group, sizeof(group)))
		return fail_errno(err, "cannot subscribe to netlink's events");
	if (!netlink_open(&follower->nl, bus, err))
		return false;
	follower->readable = event_new(base, mnl_socket_get_fd(follower->events),
				       EV_READ | EV_PERSIST, on_events, follower);
	follower->timer = evtimer_new(base, on_timer, follower);
	if (!follower->readable || !follower->timer)
		return no_memory(err);
	event_add(follower->readable, NULL);
	follower->read(follower);
	return true;
}

void follower_fini(struct follower *follower)
{
	timer_free(follower->readable);
	timer_free(follower->timer);
	if (follower->events)
		mnl_socket_close(follower->events);
	netlink_close(&follower->nl);
}
