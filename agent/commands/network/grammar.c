// SPDX-License-Identifier: GPL-2.0
#include "commands/grammar.h"

static const struct cli_option network_add[] = {
	{ "id", CLI_NUMBER, CLI_SUBJECT, .max = UINT16_MAX, .meta = "ID" },
	{ "table", CLI_NUMBER, CLI_REQUIRED, .min = 1, .instead = "main" },
	{ 0 },
};

static const struct cli_option network_del[] = {
	{ "id", CLI_NUMBER, CLI_SUBJECT, .max = UINT16_MAX, .meta = "ID" },
	{ 0 },
};

static const struct cli_verb verbs[] = {
	{ "add", network_add },
	{ "replace", network_add },
	{ "del", network_del },
	{ "show", NULL, true },
	{ 0 },
};

const struct cli_object network_object = {
	.name = "network",
	.summary = "the tables of the virtual networks that backup paths name",
	.verbs = verbs,
};
