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
#define MAX_SILENT 128 /* the most connections that may be open without sending a request */
#define LARGE_ANSWER (256 << 10)

static void on_closed(struct evhttp_connection *connection, void *arg)
{
	((struct exporter *)arg)->busy = false;
}

static void free_text(const void *text, size_t size, void *arg)
{
	free((void *)text);
}

/* Puts the metrics into the answer to @request, and their length into @size. */
static bool write_body(struct exporter *e, struct evhttp_request *request, size_t *size)
{
	struct evbuffer *body = evhttp_request_get_output_buffer(request);
	char *text = NULL;
	FILE *to = open_memstream(&text, size);

	if (!to)
		return false;
	metrics_write(e->agent, e->agent->metrics.per_path, to);
	if (fclose(to))
		goto free_body;
	if (evbuffer_add_reference(body, text, *size, free_text, NULL))
		goto free_body;
	return true;

free_body:
	free(text);
	return false;
}

/* Requests are refused while a large answer is being sent, to bound what slow readers hold. */
static void on_request(struct evhttp_request *request, void *arg)
{
	struct evkeyvalq *headers = evhttp_request_get_output_headers(request);
	struct exporter *e = arg;
	size_t size = 0;

	if (e->silent)
		e->silent--;
	if (e->busy || !write_body(e, request, &size)) {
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

/*
 * Restarts the server when too many connections have sent no request. evhttp cannot limit
 * connections, and can close one only by closing all.
 */
static struct bufferevent *on_connection(struct event_base *base, void *arg)
{
	struct exporter *e = arg;

	e->silent++;
	if (e->silent >= MAX_SILENT) {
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
	if (!e->http || !e->restart)
		goto free_listener;
	if (evhttp_set_cb(e->http, "/metrics", on_request, e))
		goto free_listener;
	if (!evhttp_bind_listener(e->http, listener))
		goto free_listener;
	e->listener = listener;
	evhttp_set_bevcb(e->http, on_connection, e);
	evhttp_set_allowed_methods(e->http, EVHTTP_REQ_GET);
	evhttp_set_timeout(e->http, TIMEOUT_S);
	evhttp_set_max_headers_size(e->http, MAX_REQUEST);
	evhttp_set_max_body_size(e->http, 0);
	return true;

free_listener:
	evconnlistener_free(listener);
	exporter_stop(e);
	return no_memory(err);
}
