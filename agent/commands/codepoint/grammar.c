// SPDX-License-Identifier: GPL-2.0
#include "commands/grammar.h"

const struct cli_object codepoint_object = {
	.name = "codepoint",
	.summary = "the numbers that the drafts leave unassigned",
	.verbs = codepoint_verbs,
};
