/* SPDX-License-Identifier: GPL-2.0 */
/* The daemon's own part of the saved state: its configuration, and what the model has learnt. */
#ifndef DAEMON_STATE_H
#define DAEMON_STATE_H

#include "daemon/reload.h"

struct state {
	struct agent *agent;
	struct config_file *file;
	struct store *store; /* NULL until state_open() */
	struct saver saver;
	struct listener listener;
	uint32_t saved_allocations; /* the sum of the allocation cursors at the last commit */
	bool imports_unsaved;
};

/* Opens the state of this namespace, and removes those of namespaces that are gone. */
bool state_open(struct state *state, struct err *err);
/* Rebuilds the model from the saved state. Call it before the data plane is started. */
void state_restore(struct state *state);
/* Saves a command that has succeeded, if it edits the configuration. */
void state_note_command(struct state *state, const struct cli_command *cmd);
/* Commits the state, or removes its file if the agent has nothing configured. */
void state_close(struct state *state);

#endif
