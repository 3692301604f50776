/* SPDX-License-Identifier: GPL-2.0 */
/* The agent: its parts, put together, and the commands that act on them. */
#ifndef CTL_AGENT_H
#define CTL_AGENT_H

#include "ctl/grammar.h"
#include "ctl/server.h"
#include "dataplane/dataplane.h"
#include "igp/import.h"
#include "oam/bfd.h"
#include "oam/stamp.h"
#include "pcc/pcc.h"

struct agent {
	struct event_base *base;
	struct model model;
	struct pcc *pcc;
	struct import *imports[IGP_MAX];
	struct dataplane *dataplane; /* NULL while only checking a configuration */
	struct bfd *bfd; /* likewise */
	struct stamp *stamp;
	struct ctl_server *server;
	struct ctl_service service;
	struct listener listener;
};

/* Ready to take commands, with no kernel behind it. */
bool agent_init(struct agent *agent, struct event_base *base, struct err *err);
/* Claims the network namespace: its control socket and its kernel. */
bool agent_go_live(struct agent *agent, struct err *err);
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
