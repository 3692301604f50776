/* SPDX-License-Identifier: GPL-2.0 */
/* The agent: its parts, put together, and the commands that act on them. */
#ifndef DAEMON_DAEMON_H
#define DAEMON_DAEMON_H

#include "cli/server.h"
#include "commands/grammar.h"
#include "dataplane/dataplane.h"
#include "igp/import.h"
#include "oam/bfd.h"
#include "oam/stamp.h"
#include "pcc/pcc.h"
#include "pcc/session.h"

/* A file's text, or the output of "config show". */
struct config {
	const char *name;
	char *text;
	size_t size;
};

struct exporter_settings {
	struct addr address;
	uint16_t port;
	bool listen;
	bool per_path;
};

/* The Prometheus endpoint. */
struct exporter {
	struct exporter_settings settings;
	struct evhttp *http;
	struct evconnlistener *listener; /* which @http owns */
	struct event *restart;
	unsigned int silent;
	bool busy;
};

struct agent {
	struct event_base *base;
	struct model model;
	struct pcc *pcc;
	struct import *imports[IGP_MAX];
	struct dataplane *dataplane; /* NULL while only checking a configuration */
	struct bfd *bfd; /* likewise */
	struct stamp *stamp;
	struct exporter exporter;
	struct ctl_server *server;
	struct ctl_service service;
	struct listener listener;
	struct sid allocated; /* by the latest "psid add auto" */

	const char *config_path; /* of -c, or NULL */
	struct config file; /* as last applied, in the words of "config show" */
	unsigned int unnamed_psids; /* that it has had allocated so far */
	bool reloading;

	struct store *store; /* NULL without a kernel */
	struct saver saver;
	struct listener state_listener;
	uint32_t saved_allocations;
	bool imports_unsaved;
};

/* Ready to take commands, with no kernel behind it. */
bool agent_init(struct agent *agent, struct event_base *base, struct err *err);
/*
 * Claims the network namespace, and takes over its saved state and what is in
 * its kernel. @config has been checked. With NULL, nothing is kept.
 */
bool agent_go_live(struct agent *agent, const struct config *config, struct err *err);
void agent_flush(struct agent *agent);
bool agent_write_config(struct agent *agent, struct out *out);
/* Leaves the kernel forwarding. */
void agent_fini(struct agent *agent);

static inline struct agent *agent_of(const struct ctl_request *req)
{
	return req->context;
}

static inline struct model *model_of(const struct ctl_request *req)
{
	return &agent_of(req)->model;
}

#endif
