// SPDX-License-Identifier: GPL-2.0
/* The Prometheus endpoint: its settings, and its HTTP server. */
#include "commands/objects.h"

#include <event2/buffer.h>
#include <event2/http.h>
#include <event2/listener.h>

#include "daemon/metrics.h"
#include "lib/log.h"
#include "lib/timer.h"

#define DEFAULT_PORT 9189
#define TIMEOUT_S 10
#define MAX_REQUEST 8192
#define MAX_SILENT 128 /* connections that have not asked for the metrics */
#define LARGE_ANSWER (256 << 10)

struct exporter_settings exporter_defaults(void)
{
	return (struct exporter_settings){
		.address = addr_make(AF_INET, &(in_addr_t){ htonl(INADDR_LOOPBACK) }),
		.port = DEFAULT_PORT,
		.per_path = true,
	};
}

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
	struct agent *agent = arg;
	struct exporter *e = &agent->exporter;
	char *text = NULL;
	size_t size = 0;
	FILE *to = e->busy ? NULL : open_memstream(&text, &size);

	e->silent -= !!e->silent;
	if (to)
		metrics_write(agent, e->settings.per_path, to);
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
	*e = (struct exporter){ e->settings };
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

static bool start(struct agent *agent, struct err *err);

static void on_restart(evutil_socket_t fd, short what, void *agent)
{
	struct err err;

	if (!start(agent, &err))
		log_error("metrics: %s", err.msg);
}

static bool start(struct agent *agent, struct err *err)
{
	struct exporter *e = &agent->exporter;
	struct sockaddr_storage addr;
	const socklen_t len = addr_to_socket(&e->settings.address, e->settings.port, &addr);
	struct evconnlistener *listener;

	exporter_stop(e);
	if (!e->settings.listen || !agent->server)
		return true;
	listener = evconnlistener_new_bind(agent->base, NULL, NULL,
					   LEV_OPT_CLOSE_ON_FREE | LEV_OPT_CLOSE_ON_EXEC |
						   LEV_OPT_REUSEABLE,
					   -1, (struct sockaddr *)&addr, (int)len);
	if (!listener)
		return fail_errno(err, "cannot listen on %s port %u",
				  addr_str(&e->settings.address), e->settings.port);
	e->http = evhttp_new(agent->base);
	e->restart = evtimer_new(agent->base, on_restart, agent);
	if (!e->http || !e->restart || evhttp_set_cb(e->http, "/metrics", on_request, agent) ||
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

static bool set(const struct ctl_request *req)
{
	struct agent *agent = agent_of(req);
	struct exporter_settings *s = &agent->exporter.settings;
	const struct exporter_settings before = *s;
	struct err ignored;

	s->listen = cli_number(req->cmd, "listen", s->listen);
	s->address = cli_addr(req->cmd, "address", s->address);
	s->port = cli_number(req->cmd, "port", s->port);
	s->per_path = cli_number(req->cmd, "per-path", s->per_path);
	if (start(agent, req->err))
		return true;
	*s = before;
	start(agent, &ignored);
	return false;
}

static bool show(const struct ctl_request *req)
{
	const struct exporter_settings *s = &agent_of(req)->exporter.settings;

	out_row(req->out, NULL);
	out_str(req->out, "listen", off_on_words[s->listen]);
	out_addr(req->out, "address", &s->address);
	out_uint(req->out, "port", s->port);
	out_str(req->out, "per_path", off_on_words[s->per_path]);
	out_close(req->out);
	return true;
}

void metrics_config(struct agent *agent, struct config_writer *w)
{
	const struct exporter_settings *s = &agent->exporter.settings, preset = exporter_defaults();

	if (!memcmp(s, &preset, sizeof(preset)))
		return;
	config_begin(w, "metrics set");
	if (!addr_equal(&s->address, &preset.address))
		config_addr(w, "address", &s->address);
	config_number(w, "port", s->port, preset.port);
	config_choice(w, "per-path", off_on_words, s->per_path, preset.per_path);
	config_choice(w, "listen", off_on_words, s->listen, preset.listen);
	config_end(w);
}

const struct ctl_handler metrics_handlers[] = {
	{ "metrics", "set", set },
	{ "metrics", "show", show },
	{ 0 },
};
