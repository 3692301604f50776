/* SPDX-License-Identifier: GPL-2.0 */
/* The agent's own part of the saved state: its configuration, and what the model has learnt. */
#ifndef DAEMON_STATE_H
#define DAEMON_STATE_H

#include "daemon/daemon.h"

/* Opens this namespace's state, and removes those of namespaces that are gone. */
bool state_open(struct agent *agent, struct err *err);
/* Into a model that has no kernel yet. */
void state_restore(struct agent *agent);
void state_note_command(const struct ctl_request *req);
void state_close(struct agent *agent);

#endif
