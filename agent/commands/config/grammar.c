// SPDX-License-Identifier: GPL-2.0
#include "commands/grammar.h"

static const struct cli_verb verbs[] = { { "show", NULL, true }, { "reload" }, { 0 } };

const struct cli_object config_object = {
	.name = "config",
	.summary = "the running configuration, as commands",
	.verbs = verbs,
	.notes = "reload does what SIGHUP does, waits for it, and fails if the file is refused.\n",
};
