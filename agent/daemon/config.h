/* SPDX-License-Identifier: GPL-2.0 */
/* A configuration as text: running it in an agent, and getting it back from one. */
#ifndef DAEMON_CONFIG_H
#define DAEMON_CONFIG_H

#include "cli/batch.h"
#include "commands/agent.h"

/* The text of a file, or the output of "config show". */
struct config {
	const char *name;
	char *text;
	size_t size;
};

/* Calls @run for each command, as batch_run() does for a file. */
bool config_read(const struct config *config, bool force, batch_runner *run, void *arg,
		 FILE *errors);
/* Runs @config in @agent. It stops at the first error, and prints it. */
bool config_run(struct agent *agent, const struct config *config);
/* Like config_run(), in a scratch agent, so that nothing changes. */
bool config_check(const struct config *config);
/* Runs one command, and does not print its error. */
bool config_try(struct agent *agent, struct rd command, struct err *err);
/* Puts the output of "config show" into @config. The caller frees @config->text. */
bool config_describe(struct agent *agent, struct config *config);

/*
 * Makes a scratch agent, which has no kernel, for trying commands. It allocates no SID that
 * the optional agent @like is using. Call config_scratch_fini() even if this fails.
 */
bool config_scratch_init(struct agent *scratch, const struct agent *like);
void config_scratch_fini(struct agent *scratch);

#endif
