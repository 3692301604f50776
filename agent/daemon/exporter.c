// SPDX-License-Identifier: GPL-2.0
#include "daemon/exporter.h"

#include <event2/buffer.h>
#include <event2/http.h>
#include <event2/listener.h>

#include "daemon/metrics.h"
#include "lib/log.h"
#include "lib/timer.h"

#define TIMEOUT_S 10
#define MAX_REQUEST 8192
#define MAX_SILENT 128 /* connections that have not asked for the metrics */
#define LARGE_ANSWER (256 << 10)

static void on_closed(struct evhttp_connection *connection, void *arg)
{
	((struct exporter *)arg)->busy = false;
}

static void free_text(const void *text, size_t size, void *arg)
{
	free((void *)text);
}

/* Only one large answer is under way at a time, so readers that stall hold no more than that. */
static void on_request(struct evhttp_request *request, void *arg)
{
	struct evkeyvalq *headers = evhttp_request_get_output_headers(request);
	struct exporter *e = arg;
	char *text = NULL;
	size_t size = 0;
	FILE *to = e->busy ? NULL : open_memstream(&text, &size);

	e->silent -= !!e->silent;
	if (to)
		metrics_write(e->agent, e->agent->metrics.per_path, to);
	if (!to || fclose(to) ||
	    evbuffer_add_reference(evhttp_request_get_output_buffer(request), text, size, free_text,
				   NULL)) {
		free(text);
		evhttp_send_error(request, HTTP_SERVUNAVAIL, NULL);
		return;
	}
	e->busy = size > LARGE_ANSWER;
	if (e->busy)
		evhttp_connection_set_closecb(evhttp_request_get_connection(request), on_closed, e);
	evhttp_add_header(headers, "Connection", "close");
	evhttp_add_header(headers, "Content-Type", "text/plain; version=0.0.4; charset=utf-8");
	evhttp_send_reply(request, HTTP_OK, "OK", NULL);
}

void exporter_stop(struct exporter *e)
{
	if (e->http)
		evhttp_free(e->http);
	timer_free(e->restart);
	*e = (struct exporter){ e->agent };
}

/* evhttp has no limit on connections, and no way to close one but to close all. */
static struct bufferevent *on_connection(struct event_base *base, void *arg)
{
	struct exporter *e = arg;

	if (++e->silent >= MAX_SILENT) {
		evconnlistener_disable(e->listener);
		timer_start(e->restart, 0);
	}
	return NULL;
}

static void on_restart(evutil_socket_t fd, short what, void *exporter)
{
	struct err err;

	if (!exporter_start(exporter, &err))
		log_error("metrics: %s", err.msg);
}

bool exporter_start(struct exporter *e, struct err *err)
{
	const struct metrics_settings *settings = &e->agent->metrics;
	struct event_base *base = e->agent->base;
	struct sockaddr_storage addr;
	const socklen_t len = addr_to_socket(&settings->address, settings->port, &addr);
	struct evconnlistener *listener;

	exporter_stop(e);
	if (!settings->listen)
		return true;
	listener = evconnlistener_new_bind(
		base, NULL, NULL, LEV_OPT_CLOSE_ON_FREE | LEV_OPT_CLOSE_ON_EXEC | LEV_OPT_REUSEABLE,
		-1, (struct sockaddr *)&addr, (int)len);
	if (!listener)
		return fail_errno(err, "cannot listen on %s port %u", addr_str(&settings->address),
				  settings->port);
	e->http = evhttp_new(base);
	e->restart = evtimer_new(base, on_restart, e);
	if (!e->http || !e->restart || evhttp_set_cb(e->http, "/metrics", on_request, e) ||
	    !evhttp_bind_listener(e->http, listener)) {
		evconnlistener_free(listener);
		exporter_stop(e);
		return no_memory(err);
	}
	e->listener = listener;
	evhttp_set_bevcb(e->http, on_connection, e);
	evhttp_set_allowed_methods(e->http, EVHTTP_REQ_GET);
	evhttp_set_timeout(e->http, TIMEOUT_S);
	evhttp_set_max_headers_size(e->http, MAX_REQUEST);
	evhttp_set_max_body_size(e->http, 0);
	return true;
}
