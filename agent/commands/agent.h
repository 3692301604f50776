/* SPDX-License-Identifier: GPL-2.0 */
/* The agent, as its commands see it: the model, and the parts that work on the model. */
#ifndef COMMANDS_AGENT_H
#define COMMANDS_AGENT_H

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
	/* The agent's metrics_settings have changed. */
	bool (*serve_metrics)(struct agent *agent, struct err *err);
	/* Everything has been deleted. */
	void (*flushed)(struct agent *agent);
};

struct agent {
	struct event_base *base;
	struct model model;
	struct pcc *pcc;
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

	struct sid allocated; /* by the latest "psid add auto" */
	unsigned int unnamed_psids; /* that the configuration file has had allocated so far */
	bool reloading; /* the commands that are being run come from a reload */
};

/* Makes the agent ready to take commands, with no kernel behind it. */
bool agent_init(struct agent *agent, struct event_base *base, struct err *err);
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
