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
/* These two print their errors. */
bool config_run(struct agent *agent, const struct config *config);
bool config_check(const struct config *config);
/* Runs one command, and does not print its error. */
bool config_try(struct agent *agent, struct rd command, struct err *err);
/* The caller frees @config->text. */
bool config_describe(struct agent *agent, struct config *config);

/* Makes an agent that will never have a kernel. It allocates no SID that @like, if any, has. */
bool config_scratch_init(struct agent *scratch, const struct agent *like);
void config_scratch_fini(struct agent *scratch);

#endif
