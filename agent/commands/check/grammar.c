// SPDX-License-Identifier: GPL-2.0
#include "commands/grammar.h"

static const struct cli_verb verbs[] = { { "" }, { 0 } };

const struct cli_object check_object = {
	.name = "check",
	.summary = "what needs fixing in the kernel, its settings and the agent",
	.verbs = verbs,
	.notes = "It needs no agent, and fails if it finds a problem.\n",
};
