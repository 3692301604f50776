// SPDX-License-Identifier: GPL-2.0
#include "commands/grammar.h"

static const struct cli_verb verbs[] = { { "" }, { 0 } };

const struct cli_object flush_object = {
	.name = "flush",
	.summary = "remove everything, from the agent and from the kernel",
	.verbs = verbs,
};
