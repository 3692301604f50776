/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Reloading the configuration file. The file is run in an agent without a kernel, whose
 * "config show" then gives one line for each object. The lines that differ from the
 * running agent's are applied. What the file has never named is left alone.
 */
#ifndef DAEMON_RELOAD_H
#define DAEMON_RELOAD_H

#include "daemon/config.h"

struct config_file {
	struct agent *agent;
	struct store *store;
	const char *path; /* the argument of -c, or NULL */
	struct config applied; /* the file as last applied, in the form of "config show" */
};

enum reload_scope {
	RELOAD_ALL, /* apply the whole file, even over changes that commands have made */
	RELOAD_EDITS, /* apply only what has changed in the file since it was last applied */
};

/* Applies @config wholly or not at all, and prints its errors. */
bool reload_config(struct config_file *file, const struct config *config, enum reload_scope scope);
/* Reads the file again, and applies it. */
bool reload_file(struct config_file *file, struct err *err);
/* Notes that the running configuration is what the file says. */
bool reload_remember(struct config_file *file);

#endif
