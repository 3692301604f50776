/* SPDX-License-Identifier: GPL-2.0 */
/* Runs commands, which come from a file or from root over the control socket. */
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

/* The handler of one verb of one object. */
struct ctl_handler {
	const char *object; /* NULL ends a table */
	const char *verb;
	bool (*run)(const struct ctl_request *req);
};

struct ctl_service {
	const struct cli_grammar *grammar;
	const struct ctl_handler *const *tables; /* end with NULL */
	void *context;
	/* Optional. Called when a client's command has succeeded. */
	void (*done)(const struct ctl_request *req);
};

/* A batch_runner over a struct ctl_service, printing to standard output. */
bool ctl_run_line(void *service, char *const *words, size_t count, struct err *err);

/* Fails if a server of that @name runs in this network namespace. */
struct ctl_server *ctl_listen(struct event_base *base, const char *name,
			      const struct ctl_service *service, struct err *err);
/* Whether a server holds the lock file at @path. */
bool ctl_is_locked(const char *path);
void ctl_close(struct ctl_server *server);

/*
 * Leaves the client of @req waiting for ctl_complete(), which must follow. Returns that
 * client, or NULL if @req has none.
 */
struct ctl_client *ctl_defer(const struct ctl_request *req);
/* Sends the outcome to a deferred client. @error is NULL for success. */
void ctl_complete(struct ctl_client *client, const char *error);

#define CTL_MAX_KEY 64

/* A listing that may be long. Only keys are queued; a row is printed when the client is ready. */
struct ctl_listing {
	size_t key_size;
	void (*print)(const struct ctl_request *req, const void *key);
};

/* Adds the row of @key to a listing. A verb that calls this must print nothing else. */
bool ctl_list(const struct ctl_request *req, const struct ctl_listing *listing, const void *key);

/* From now on the client of @req gets the rows published under any of @topics. */
bool ctl_subscribe(const struct ctl_request *req, unsigned int topics);
/* Calls @print, with a row open, for each subscriber to @topic. */
void ctl_publish(struct ctl_server *server, unsigned int topic,
		 void (*print)(struct out *o, const void *arg), const void *arg);

#endif
