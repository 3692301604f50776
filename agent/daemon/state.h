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
	uint32_t
		saved_allocations; /* to tell whether a SID has been allocated since the last commit */
	bool imports_unsaved;
};

/* Opens the state of this namespace, and removes those of namespaces that are gone. */
bool state_open(struct state *state, struct err *err);
/* Fills a model that has no kernel yet. */
void state_restore(struct state *state);
/* Saves a command that has succeeded, if it edits the configuration. */
void state_note_command(struct state *state, const struct cli_command *cmd);
void state_close(struct state *state);

#endif
