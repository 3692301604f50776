// SPDX-License-Identifier: GPL-2.0
#include "commands/grammar.h"

static const struct cli_option any_primary[] = { { "primary", CLI_ADDR }, { 0 } };

static const struct cli_verb verbs[] = {
	{ "revert", any_primary },
	{ "show", any_primary, true },
	{ 0 },
};

const struct cli_object failover_object = {
	.name = "failover",
	.summary = "which of a primary and its backup takes the traffic",
	.verbs = verbs,
	.notes = "revert goes back to a primary that works, without waiting.\n",
};
