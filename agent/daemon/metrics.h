/* SPDX-License-Identifier: GPL-2.0 */
/* The agent's state in Prometheus's text format. docs/monitoring.md lists the names. */
#ifndef DAEMON_METRICS_H
#define DAEMON_METRICS_H

#include "commands/agent.h"

/* Writes the metrics. Those of single policies, lists and Path Segments need @per_path. */
void metrics_write(struct agent *agent, bool per_path, FILE *to);

#endif
