/* SPDX-License-Identifier: GPL-2.0 */
/* Running commands: from a file, or for root over the control socket. */
#ifndef CLI_SERVER_H
#define CLI_SERVER_H

#include <event2/event.h>

#include "cli/cli.h"

struct ctl_client;
struct ctl_server;

struct ctl_request {
	void *context;
	const struct cli_command *cmd;
	struct out *out;
	struct err *err;
	struct ctl_client *client; /* NULL in a configuration file */
};

/* What carries out one verb of one object. */
struct ctl_handler {
	const char *object; /* NULL ends a table */
	const char *verb;
	bool (*run)(const struct ctl_request *req);
};

struct ctl_service {
	const struct cli_grammar *grammar;
	const struct ctl_handler *const *tables; /* end with NULL */
	void *context;
	void (*done)(
		const struct ctl_request *req); /* optional: a client's command has succeeded */
};

/* A batch_runner over a struct ctl_service, printing to standard output. */
bool ctl_run_line(void *service, char *const *words, size_t count, struct err *err);

/* Fails if a server of that @name runs in this network namespace. */
struct ctl_server *ctl_listen(struct event_base *base, const char *name,
			      const struct ctl_service *service, struct err *err);
/* Whether a server holds the lock file at @path. */
bool ctl_is_locked(const char *path);
void ctl_close(struct ctl_server *server);

/* Leaves the client of @req waiting for ctl_complete(), which must follow. NULL without one. */
struct ctl_client *ctl_defer(const struct ctl_request *req);
/* @error is NULL for success. */
void ctl_complete(struct ctl_client *client, const char *error);

#define CTL_MAX_KEY 64

/* A listing that may be long. Its rows are found by key, as the client gets to them. */
struct ctl_listing {
	size_t key_size;
	void (*print)(const struct ctl_request *req, const void *key);
};

/* Adds a row. A verb that does so prints nothing else. */
bool ctl_list(const struct ctl_request *req, const struct ctl_listing *listing, const void *key);

/* From now on the client of @req gets the rows published under any of @topics. */
bool ctl_subscribe(const struct ctl_request *req, unsigned int topics);
/* Calls @print, with a row open, for each subscriber to @topic. */
void ctl_publish(struct ctl_server *server, unsigned int topic,
		 void (*print)(struct out *o, const void *arg), const void *arg);

#endif
