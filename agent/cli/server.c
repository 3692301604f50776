// SPDX-License-Identifier: GPL-2.0
#include "cli/server.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/listener.h>
#include <utlist.h>

#include "cli/socket.h"
#include "lib/log.h"

#define MAX_CLIENTS 256
#define INPUT_LIMIT (sizeof(struct ctl_frame) + CTL_MAX_REQUEST)
#define MONITOR_BACKLOG (8 << 20)
#define LISTING_CHUNK (64 << 10)
#define TOTAL_BACKLOG (64 << 20) /* above this, the longest-stalled clients are dropped */

struct ctl_client {
	struct ctl_server *server;
	struct bufferevent *bev; /* NULL once the client has disconnected */
	struct out_options options;
	unsigned int topics;
	bool deferred;
	const struct ctl_listing *listing; /* the listing that is being sent, or NULL */
	struct evbuffer *keys;
	size_t rows;
	struct ctl_client *prev, *next;
};

struct ctl_server {
	const struct ctl_service *service;
	struct evconnlistener *listener;
	struct sockaddr_un addr;
	char lock_path[sizeof(struct sockaddr_un) + 8];
	int lock;
	struct ctl_client *clients;
	unsigned int nclients;
	unsigned int topics; /* every topic that has ever had a subscriber */
};

static bool dispatch(const struct ctl_service *service, const struct ctl_request *req)
{
	for (const struct ctl_handler *const *table = service->tables; *table; table++)
		for (const struct ctl_handler *h = *table; h->object; h++)
			if (cli_is(req->cmd, h->object, h->verb))
				return h->run(req);
	return invalid(req->err, "\"%s\" cannot be used here", req->cmd->object->name);
}

static bool execute(const struct ctl_service *service, char *const *words, size_t count,
		    struct ctl_client *client, struct out *out, struct err *err)
{
	struct cli_command cmd;
	const struct ctl_request req = { service->context, &cmd, out, err, client };

	if (!cli_parse(service->grammar, words, count, &cmd, err))
		return false;
	if (cmd.help) {
		cli_help(service->grammar, &cmd, out->file);
		return true;
	}
	if (cmd.verb->lists)
		out_begin(out);
	if (!dispatch(service, &req))
		return false;
	if (cmd.verb->lists && !(client && client->listing))
		out_finish(out);
	if (client && service->done)
		service->done(&req);
	return true;
}

bool ctl_run_line(void *service, char *const *words, size_t count, struct err *err)
{
	struct out out = { .file = stdout };

	return execute(service, words, count, NULL, &out, err);
}

static void send_frame(struct ctl_client *client, enum ctl_frame_type type, const char *text,
		       size_t len)
{
	const struct ctl_frame head = { .type = type, .len = len };

	bufferevent_write(client->bev, &head, sizeof(head));
	bufferevent_write(client->bev, text, len);
}

static void send_outcome(struct ctl_client *client, const char *error)
{
	send_frame(client, error ? CTL_FAILED : CTL_DONE, error ?: "", strlen(error ?: ""));
}

static void disconnect(struct ctl_client *client)
{
	bufferevent_free(client->bev);
	client->bev = NULL;
	if (client->keys)
		evbuffer_free(client->keys);
	DL_DELETE(client->server->clients, client);
	client->server->nclients--;
	if (!client->deferred)
		free(client);
}

bool ctl_list(const struct ctl_request *req, const struct ctl_listing *listing, const void *key)
{
	struct ctl_client *client = req->client;

	if (!client) {
		listing->print(req, key);
		return true;
	}
	if (!client->keys)
		client->keys = evbuffer_new();
	client->listing = listing;
	if (!client->keys || evbuffer_add(client->keys, key, listing->key_size))
		return no_memory(req->err);
	return true;
}

static void end_listing(struct ctl_client *client)
{
	if (client->keys)
		evbuffer_drain(client->keys, SIZE_MAX);
	client->listing = NULL;
	client->rows = 0;
}

static void continue_listing(struct ctl_client *client)
{
	struct out out = { .opt = client->options, .rows = client->rows };
	const struct ctl_request req = { client->server->service->context, NULL, &out };
	const struct ctl_listing *listing = client->listing;
	max_align_t key[CTL_MAX_KEY / sizeof(max_align_t)];
	char *output = NULL;
	size_t size = 0;
	bool ok, done;

	out.file = open_memstream(&output, &size);
	while (out.file && ftell(out.file) < LISTING_CHUNK &&
	       evbuffer_remove(client->keys, key, listing->key_size) > 0)
		listing->print(&req, key);
	done = !evbuffer_get_length(client->keys);
	if (out.file && done)
		out_finish(&out);
	client->rows = out.rows;
	ok = out.file && !fclose(out.file);
	if (ok)
		send_frame(client, CTL_OUTPUT, output, size);
	free(output);
	if (ok && !done)
		return;
	end_listing(client);
	send_outcome(client, ok ? NULL : "out of memory");
}

static size_t backlog_of(const struct ctl_client *client)
{
	return evbuffer_get_length(bufferevent_get_output(client->bev)) +
	       (client->keys ? evbuffer_get_length(client->keys) : 0);
}

/*
 * Drops clients while the total backlog is too large, oldest request first. The list is kept
 * in the order of the clients' latest requests.
 */
static void drop_stalled_clients(struct ctl_client *latest)
{
	struct ctl_server *server = latest->server;
	struct ctl_client *client, *next;
	size_t total = 0;

	DL_DELETE(server->clients, latest);
	DL_APPEND(server->clients, latest);
	DL_FOREACH(server->clients, client)
		total += backlog_of(client);
	DL_FOREACH_SAFE(server->clients, client, next) {
		if (total <= TOTAL_BACKLOG || client == latest || !backlog_of(client))
			continue;
		total -= backlog_of(client);
		log_warn("dropped a client that does not read its answer");
		disconnect(client);
	}
}

static void serve(struct ctl_client *client, char *text, size_t len)
{
	struct out out = { .opt = client->options };
	char *words[CLI_MAX_WORDS], *output = NULL;
	size_t count = 0, size = 0;
	struct err err;
	bool ok;

	for (char *word = text; word < text + len && count < CLI_MAX_WORDS;
	     word += strlen(word) + 1)
		words[count++] = word;
	out.file = open_memstream(&output, &size);
	if (out.file)
		ok = execute(client->server->service, words, count, client, &out, &err);
	else
		ok = no_memory(&err);
	if (out.file && fclose(out.file))
		ok = no_memory(&err);
	if (ok && size)
		send_frame(client, CTL_OUTPUT, output, size);
	free(output);
	if (!ok)
		end_listing(client);
	if (client->listing)
		continue_listing(client);
	else if (!client->deferred && !client->topics)
		send_outcome(client, ok ? NULL : err.msg);
	drop_stalled_clients(client);
}

/* Serves one request at a time: the next waits until the client has read the last answer. */
static void on_ready(struct bufferevent *bev, void *arg)
{
	struct evbuffer *input = bufferevent_get_input(bev);
	struct ctl_client *client = arg;
	char text[CTL_MAX_REQUEST + 1];
	struct ctl_frame head;
	bool busy;

	if (client->listing && !evbuffer_get_length(bufferevent_get_output(bev)))
		continue_listing(client);
	busy = client->deferred || client->topics ||
	       evbuffer_get_length(bufferevent_get_output(bev));
	/* libevent calls again and again while the buffer is full and reading is on. */
	if (busy && evbuffer_get_length(input) >= INPUT_LIMIT)
		bufferevent_disable(bev, EV_READ);
	else if (!(bufferevent_get_enabled(bev) & EV_READ))
		bufferevent_enable(bev, EV_READ);
	if (busy || evbuffer_copyout(input, &head, sizeof(head)) < (ssize_t)sizeof(head))
		return;
	if (head.type != CTL_REQUEST || head.len > CTL_MAX_REQUEST) {
		disconnect(client);
		return;
	}
	if (evbuffer_get_length(input) < sizeof(head) + head.len)
		return;
	evbuffer_drain(input, sizeof(head));
	evbuffer_remove(input, text, head.len);
	text[head.len] = '\0';
	client->options = head.options;
	serve(client, text, head.len);
}

static void on_event(struct bufferevent *bev, short what, void *client)
{
	disconnect(client);
}

static bool is_root(int fd)
{
	struct ucred peer;
	socklen_t len = sizeof(peer);

	if (getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &len))
		return false;
	if (peer.uid == 0)
		return true;
	return peer.uid == geteuid();
}

static void on_accept(struct evconnlistener *listener, evutil_socket_t fd, struct sockaddr *addr,
		      int len, void *arg)
{
	struct ctl_server *server = arg;
	struct ctl_client *client = calloc(1, sizeof(*client));

	if (client && server->nclients < MAX_CLIENTS && is_root(fd))
		client->bev = bufferevent_socket_new(evconnlistener_get_base(listener), fd,
						     BEV_OPT_CLOSE_ON_FREE);
	if (!client || !client->bev) {
		free(client);
		close(fd);
		return;
	}
	client->server = server;
	DL_APPEND(server->clients, client);
	server->nclients++;
	bufferevent_setcb(client->bev, on_ready, on_ready, on_event, client);
	bufferevent_setwatermark(client->bev, EV_READ, 0, INPUT_LIMIT);
	bufferevent_enable(client->bev, EV_READ | EV_WRITE);
}

/*
 * The lock is released when its process dies. A server removes the lock file on exit, so check
 * that the file we have locked is still linked.
 */
static bool take_lock(struct ctl_server *server, struct err *err)
{
	struct stat held;

	snprintf(server->lock_path, sizeof(server->lock_path), "%s.lock", server->addr.sun_path);
	if (mkdir(ctl_directory(), 0700) && errno != EEXIST)
		return fail_errno(err, "cannot create %s", ctl_directory());
	for (;;) {
		const int fd =
			open(server->lock_path, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0600);

		if (fd < 0)
			return fail_errno(err, "cannot open %s", server->lock_path);
		if (flock(fd, LOCK_EX | LOCK_NB)) {
			close(fd);
			return invalid(err, "another one is running in this network namespace");
		}
		if (!fstat(fd, &held) && held.st_nlink) {
			server->lock = fd;
			return true;
		}
		close(fd);
	}
}

bool ctl_is_locked(const char *path)
{
	const int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOFOLLOW);
	bool locked;

	if (fd < 0)
		return false;
	locked = flock(fd, LOCK_SH | LOCK_NB) != 0;
	close(fd);
	return locked;
}

static bool bind_socket(struct ctl_server *server, struct event_base *base, struct err *err)
{
	const mode_t mask = umask(0177);

	unlink(server->addr.sun_path);
	server->listener = evconnlistener_new_bind(
		base, on_accept, server, LEV_OPT_CLOSE_ON_FREE | LEV_OPT_CLOSE_ON_EXEC, -1,
		(struct sockaddr *)&server->addr, sizeof(server->addr));
	umask(mask);
	if (!server->listener)
		return fail_errno(err, "cannot listen on %s", server->addr.sun_path);
	return true;
}

struct ctl_server *ctl_listen(struct event_base *base, const char *name,
			      const struct ctl_service *service, struct err *err)
{
	struct ctl_server *server = calloc(1, sizeof(*server));

	if (!server) {
		err_no_memory(err);
		return NULL;
	}
	server->service = service;
	server->lock = -1;
	if (!ctl_address(name, &server->addr, err))
		goto close_server;
	if (!take_lock(server, err))
		goto close_server;
	if (!bind_socket(server, base, err))
		goto close_server;
	return server;

close_server:
	ctl_close(server);
	return NULL;
}

void ctl_close(struct ctl_server *server)
{
	while (server->clients)
		disconnect(server->clients);
	if (server->listener)
		evconnlistener_free(server->listener);
	if (server->lock >= 0) {
		unlink(server->addr.sun_path);
		unlink(server->lock_path);
		close(server->lock);
	}
	free(server);
}

struct ctl_client *ctl_defer(const struct ctl_request *req)
{
	if (req->client)
		req->client->deferred = true;
	return req->client;
}

void ctl_complete(struct ctl_client *client, const char *error)
{
	client->deferred = false;
	if (client->bev)
		send_outcome(client, error);
	else
		free(client);
}

bool ctl_subscribe(const struct ctl_request *req, unsigned int topics)
{
	if (!req->client)
		return invalid(req->err, "\"%s\" cannot be used here", req->cmd->object->name);
	req->client->topics = topics;
	req->client->server->topics |= topics;
	return true;
}

static void publish(struct ctl_client *client, void (*print)(struct out *o, const void *arg),
		    const void *arg)
{
	struct out out = { .opt = client->options, .stream = true };
	char *text = NULL;
	size_t size = 0;

	if (evbuffer_get_length(bufferevent_get_output(client->bev)) > MONITOR_BACKLOG) {
		client->topics = 0;
		send_outcome(client, "the monitor fell too far behind");
		return;
	}
	out.file = open_memstream(&text, &size);
	if (!out.file)
		return;
	out_row(&out, NULL);
	print(&out, arg);
	out_close(&out);
	if (!fclose(out.file))
		send_frame(client, CTL_OUTPUT, text, size);
	free(text);
}

void ctl_publish(struct ctl_server *server, unsigned int topic,
		 void (*print)(struct out *o, const void *arg), const void *arg)
{
	struct ctl_client *client;

	if (!server || !(server->topics & topic))
		return;
	DL_FOREACH(server->clients, client)
		if (client->topics & topic)
			publish(client, print, arg);
}
