// SPDX-License-Identifier: GPL-2.0
#include "commands/policy/grammar.h"

static const struct cli_option on_demand_add[] = {
	{ "color", CLI_NUMBER, CLI_REQUIRED | CLI_KEY },
	{ "preference", CLI_NUMBER },
	{ "limit", CLI_NUMBER, .min = 1, .max = MAX_PATHS / 2 },
	{ "linger", CLI_NUMBER, .max = MAX_SECONDS, .meta = "SECONDS" },
	{ "drop-upon-invalid", CLI_FLAG },
	{ "probe", CLI_CHOICE, .choices = probe_words },
	REQUEST_OPTIONS,
	{ 0 },
};

static const struct cli_option on_demand_del[] = {
	{ "color", CLI_NUMBER, CLI_REQUIRED | CLI_KEY },
	{ 0 },
};

static const struct cli_verb verbs[] = {
	{ "add", on_demand_add },
	{ "replace", on_demand_add },
	{ "del", on_demand_del },
	{ "show", NULL, true },
	{ 0 },
};

const struct cli_object on_demand_object = {
	.name = "on-demand",
	.summary = "templates that make a policy for each BGP next hop",
	.verbs = verbs,
	.notes = "The first route of the colour to a next hop makes a dynamic, delegated path of\n"
		 "preference 50. It goes linger seconds (30) after the last route. A template\n"
		 "makes at most limit paths (1024). The options after probe are for the PCE.\n",
};
