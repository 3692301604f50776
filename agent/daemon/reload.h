/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Following the configuration file. It is run in an agent without a kernel,
 * whose "config show" gives one line for each object. The lines that differ
 * are then applied. What the file has never named is left alone.
 */
#ifndef DAEMON_RELOAD_H
#define DAEMON_RELOAD_H

#include "daemon/daemon.h"

enum reload_scope {
	RELOAD_ALL, /* the file wins over commands */
	RELOAD_EDITS, /* only what has changed in the file since it was last applied */
};

/* Each prints its errors. */
bool config_run(struct agent *agent, const struct config *config);
bool config_check(const struct config *config);
/* One command, whose error is not printed. */
bool config_try(struct agent *agent, struct rd command, struct err *err);
/* Wholly or not at all. */
bool config_reload(struct agent *agent, const struct config *config, enum reload_scope scope);
/* The same with the file of -c, as it is now. */
bool config_read_again(struct agent *agent, struct err *err);
/* Notes the running configuration as the file's. */
bool config_remember(struct agent *agent);
/* Free @config->text. */
bool config_describe(struct agent *agent, struct config *config);

#endif
