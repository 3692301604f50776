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
 * @config must have passed config_check(). If it is NULL, the saved state is not restored and
 * the model starts empty. Call daemon_fini() even if this fails.
 */
bool daemon_start(struct daemon *d, struct event_base *base, const struct config *config,
		  struct err *err);
/* Frees the daemon. Its routes and programs stay in the kernel, and go on forwarding. */
void daemon_fini(struct daemon *d);

#endif
