/* SPDX-License-Identifier: GPL-2.0 */
/* The HTTP server of the Prometheus endpoint. */
#ifndef DAEMON_EXPORTER_H
#define DAEMON_EXPORTER_H

#include "commands/agent.h"

struct exporter {
	struct agent *agent;
	struct evhttp *http;
	struct evconnlistener *listener; /* @http owns it */
	struct event *restart;
	unsigned int silent; /* connections that have not asked for the metrics yet */
	bool busy; /* a large answer is being sent */
};

/* Stops the server, and starts it again if the agent's settings say to listen. */
bool exporter_start(struct exporter *e, struct err *err);
void exporter_stop(struct exporter *e);

#endif
