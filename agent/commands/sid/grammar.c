// SPDX-License-Identifier: GPL-2.0
#include "commands/grammar.h"

static const char *const action_words[] = { "End",     "End.X",	  "End.DX4",  "End.DX6",
					    "End.DT4", "End.DT6", "End.DT46", NULL };

static const struct cli_option sid_add[] = {
	{ "sid", CLI_ADDR6, CLI_SUBJECT, .meta = "SID" },
	{ "action", CLI_CHOICE, CLI_REQUIRED, .choices = action_words },
	{ "nh4", CLI_ADDR4 },
	{ "nh6", CLI_ADDR6 },
	{ "dev", CLI_DEVICE },
	TABLE_OPTION(0),
	{ 0 },
};

static const struct cli_option sid_del[] = { { "sid", CLI_SID, CLI_SUBJECT, .meta = "SID" },
					     { 0 } };

static const struct cli_option sid_show[] = { { "sid", CLI_SID, CLI_POSITIONAL }, { 0 } };

static const struct cli_verb verbs[] = {
	{ "add", sid_add },
	{ "replace", sid_add },
	{ "del", sid_del },
	{ "show", sid_show, true },
	{ 0 },
};

const struct cli_object sid_object = {
	.name = "sid",
	.summary = "this router's SRv6 endpoints",
	.verbs = verbs,
	.notes = "End.X and End.DX6 take nh6, End.DX4 nh4, and the End.DT actions a table.\n",
};
