/* SPDX-License-Identifier: GPL-2.0 */
/*
 * srpccd: the agent, put together and given a kernel.
 *
 * struct daemon owns the agent (commands/agent.h), and adds what only a real process
 * has: the control socket, the saved state, the configuration file and the HTTP server
 * for metrics. It runs on one event loop.
 *
 * At the start, the daemon takes the namespace's lock, reads the saved state, gets hold of
 * an earlier agent's maps, and gives up its privileges. state.c then rebuilds the model
 * with no kernel behind it, the data plane takes over, and reload.c applies whatever has
 * changed in the file.
 */
#ifndef DAEMON_DAEMON_H
#define DAEMON_DAEMON_H

#include "daemon/exporter.h"
#include "daemon/state.h"

struct daemon {
	struct agent agent;
	struct config_file file;
	struct state state;
	struct exporter exporter;
};

/*
 * Claims the network namespace, and takes over its saved state and what is in its kernel.
 * @config has been checked. With NULL, nothing is kept. Call daemon_fini() even if this fails.
 */
bool daemon_start(struct daemon *d, struct event_base *base, const struct config *config,
		  struct err *err);
/* Leaves the kernel forwarding. */
void daemon_fini(struct daemon *d);

#endif
