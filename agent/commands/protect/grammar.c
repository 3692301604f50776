// SPDX-License-Identifier: GPL-2.0
#include "commands/grammar.h"

static const struct cli_option protect_add[] = {
	{ "prefix", CLI_PREFIX, CLI_SUBJECT },
	{ "primary", CLI_FLAG, CLI_BEGINS_GROUP },
	{ "backup", CLI_FLAG, CLI_BEGINS_GROUP },
	{ "via", CLI_ADDR, CLI_IN_GROUP },
	{ "dev", CLI_DEVICE, CLI_IN_GROUP },
	{ "bfd", CLI_ADDR },
	{ "revert", CLI_NUMBER, .max = MAX_SECONDS, .instead = "never", .meta = "SECONDS" },
	{ "src", CLI_ADDR },
	TABLE_OPTION(CLI_KEY),
	{ "metric", CLI_NUMBER },
	{ 0 },
};

static const struct cli_option protect_del[] = {
	{ "prefix", CLI_PREFIX, CLI_SUBJECT },
	TABLE_OPTION(CLI_KEY),
	{ 0 },
};

static const struct cli_option show[] = {
	{ "prefix", CLI_PREFIX, CLI_POSITIONAL },
	TABLE_OPTION(CLI_KEY),
	{ 0 },
};

static const struct cli_verb verbs[] = {
	{ "add", protect_add },
	{ "replace", protect_add },
	{ "del", protect_del },
	{ "show", show, true },
	{ 0 },
};

const struct cli_object protect_object = {
	.name = "protect",
	.summary = "prefixes that a source sends to one of two ingresses",
	.verbs = verbs,
	.notes = "Give primary via ADDR dev DEV, and backup via ADDR dev DEV. The primary is\n"
		 "watched by the BFD session with its address, or with that of bfd.\n",
};
