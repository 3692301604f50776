// SPDX-License-Identifier: GPL-2.0
#include "igp/import.h"

#include <errno.h>

#include <event2/buffer.h>
#include <event2/bufferevent.h>

#include "lib/log.h"
#include "lib/timer.h"

#define QUERY_TIMEOUT_S 30
#define MAX_ANSWER (256 << 20)

/* A command ends with one NUL. Its answer ends with three NULs and a status octet. */
#define TRAILER_LEN 4

const char *import_default_socket(enum igp igp)
{
	return igp == IGP_ISIS ? "/var/run/frr/isisd.vty" : "/var/run/frr/ospfd.vty";
}

static unsigned int source_of(const struct import *import)
{
	return import->igp + 1;
}

static void end_query(struct import *import)
{
	if (import->query)
		bufferevent_free(import->query);
	import->query = NULL;
}

static void finish_poll(struct import *import, const char *failure)
{
	const bool changed = reason_set(&import->reason, failure);

	if (changed && failure)
		log_warn("import from %s: %s", import->socket.sun_path, failure);
	end_query(import);
	timer_start(import->timer, import->interval * 1000ULL);
}

static void take_answer(struct import *import, const char *text)
{
	struct frr_entries found = { 0 };
	struct err err;
	const bool ok = frr_parse(import->igp, text, &found, &err);

	if (ok) {
		srdb_import(import->model, source_of(import), found.specs, found.count);
		import->entries = found.count;
	}
	free(found.specs);
	finish_poll(import, ok ? NULL : err.msg);
}

static void send_command(struct import *import, const char *command)
{
	bufferevent_write(import->query, command, strlen(command) + 1);
}

static bool ends_with_trailer(struct evbuffer *input, size_t len)
{
	uint8_t trailer[TRAILER_LEN];
	struct evbuffer_ptr at;

	if (len < TRAILER_LEN)
		return false;
	if (evbuffer_ptr_set(input, &at, len - TRAILER_LEN, EVBUFFER_PTR_SET))
		return false;
	if (evbuffer_copyout_from(input, &at, trailer, TRAILER_LEN) != TRAILER_LEN)
		return false;
	return !trailer[0] && !trailer[1] && !trailer[2];
}

static void on_readable(struct bufferevent *bev, void *arg)
{
	struct evbuffer *input = bufferevent_get_input(bev);
	const size_t len = evbuffer_get_length(input);
	struct import *import = arg;
	const char *answer;

	if (len > MAX_ANSWER) {
		finish_poll(import, "the answer is too large");
		return;
	}
	if (!ends_with_trailer(input, len))
		return;
	answer = (const char *)evbuffer_pullup(input, -1) ?: "";
	if (import->step == IMPORT_DATABASE) {
		take_answer(import, answer);
		return;
	}
	import->step++;
	if (import->step == IMPORT_VERSION)
		send_command(import, "show version");
	else
		send_command(import, frr_database_command(import->igp, answer));
	evbuffer_drain(input, len);
}

static void on_event(struct bufferevent *bev, short what, void *arg)
{
	struct import *import = arg;

	if (what & BEV_EVENT_CONNECTED)
		return;
	if (what & BEV_EVENT_TIMEOUT) {
		finish_poll(import, "the daemon did not answer");
	} else if (import->step != IMPORT_DATABASE) {
		finish_poll(import, "the daemon closed the connection");
	} else {
		/* Our question may have killed it, and would kill it again each time it starts. */
		finish_poll(import, "the daemon died while it answered, so it is no longer asked; "
				    "\"import replace\" begins again");
		event_del(import->timer);
	}
}

static void on_timer(evutil_socket_t unused, short what, void *arg)
{
	const struct timeval timeout = { .tv_sec = QUERY_TIMEOUT_S };
	struct import *import = arg;
	const int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	struct err err;

	if (fd >= 0 && !connect(fd, (struct sockaddr *)&import->socket, sizeof(import->socket)))
		import->query = bufferevent_socket_new(event_get_base(import->timer), fd,
						       BEV_OPT_CLOSE_ON_FREE);
	if (!import->query) {
		err_errno(&err, "cannot reach FRR");
		if (fd >= 0)
			evutil_closesocket(fd);
		finish_poll(import, err.msg);
		return;
	}
	import->step = IMPORT_ENABLE;
	bufferevent_setcb(import->query, on_readable, NULL, on_event, import);
	bufferevent_set_timeouts(import->query, &timeout, &timeout);
	bufferevent_enable(import->query, EV_READ | EV_WRITE);
	send_command(import, "enable");
}

bool import_set(struct import **slot, struct model *m, struct event_base *base, enum igp igp,
		const char *socket, uint32_t interval, struct err *err)
{
	struct import *import = *slot;

	if (strlen(socket) >= sizeof(import->socket.sun_path))
		return invalid(err, "the socket's name \"%s\" is too long", socket);
	if (!import) {
		import = calloc(1, sizeof(*import));
		if (import)
			import->timer = evtimer_new(base, on_timer, import);
		if (!import || !import->timer) {
			free(import);
			return no_memory(err);
		}
		*slot = import;
	}
	import->model = m;
	import->igp = igp;
	import->interval = interval;
	import->socket.sun_family = AF_UNIX;
	snprintf(import->socket.sun_path, sizeof(import->socket.sun_path), "%s", socket);
	reason_set(&import->reason, "no answer yet");
	end_query(import);
	timer_start(import->timer, 0);
	return true;
}

void import_free(struct import *import)
{
	srdb_import(import->model, source_of(import), NULL, 0);
	end_query(import);
	timer_free(import->timer);
	free(import->reason);
	free(import);
}
