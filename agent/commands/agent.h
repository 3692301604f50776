/* SPDX-License-Identifier: GPL-2.0 */
/* The agent, as its commands see it: the model, and the parts that work on the model. */
#ifndef COMMANDS_AGENT_H
#define COMMANDS_AGENT_H

#include "bgp/bgp.h"
#include "cli/server.h"
#include "commands/metrics/metrics.h"
#include "dataplane/dataplane.h"
#include "igp/import.h"
#include "oam/bfd.h"
#include "oam/stamp.h"
#include "pcc/pcc.h"

struct agent;

/* What some commands need of the daemon that runs the agent. */
struct daemon_ops {
	bool (*reload)(struct agent *agent, struct err *err);
	/* Restarts the HTTP server, after the agent's metrics_settings have changed. */
	bool (*serve_metrics)(struct agent *agent, struct err *err);
	/* Called after "flush" has deleted everything. */
	void (*flushed)(struct agent *agent);
};

struct agent {
	struct event_base *base;
	struct model model;
	struct pcc *pcc;
	struct bgp *bgp;
	struct import *imports[IGP_MAX];
	struct metrics_settings metrics;
	struct ctl_service service;
	struct listener listener; /* for the log and for "monitor" */

	/* The daemon sets these. They are NULL in an agent that only checks a configuration. */
	const struct daemon_ops *daemon_ops;
	struct dataplane *dataplane;
	struct bfd *bfd;
	struct stamp *stamp;
	struct ctl_server *server;

	struct sid allocated; /* the value that the latest "psid add auto" got */
	unsigned int unnamed_psids; /* counts the file's "psid add auto" lines without a name */
	bool reloading; /* the commands that are being run come from a reload */
};

/* Makes the agent ready to take commands, with no kernel behind it. */
bool agent_init(struct agent *agent, struct event_base *base, struct err *err);
/* Frees the agent. Its routes and programs stay in the kernel, and go on forwarding. */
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
