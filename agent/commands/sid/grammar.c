// SPDX-License-Identifier: GPL-2.0
#include "commands/grammar.h"

static const char *const action_words[] = { "End",     "End.X",	  "End.DX4",  "End.DX6",
					    "End.DT4", "End.DT6", "End.DT46", NULL };

static const struct cli_option sid_add[] = {
	{ "sid", CLI_PREFIX6, CLI_SUBJECT, .meta = "{ SID | PREFIX }" },
	{ "action", CLI_CHOICE, CLI_REQUIRED, .choices = action_words },
	{ "nh4", CLI_ADDR4 },
	{ "nh6", CLI_ADDR6 },
	{ "dev", CLI_DEVICE },
	TABLE_OPTION(0),
	{ "flavors", CLI_CHOICES, .choices = flavor_words },
	{ "lblen", CLI_NUMBER, .min = 8, .max = 112 },
	{ "nflen", CLI_NUMBER, .min = 8, .max = 112 },
	{ 0 },
};

static const struct cli_option sid_del[] = {
	{ "sid", CLI_SID_OR_PREFIX, CLI_SUBJECT, .meta = "SID" }, { 0 }
};

static const struct cli_option sid_show[] = { { "sid", CLI_SID_OR_PREFIX, CLI_POSITIONAL }, { 0 } };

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
	.notes = "End.X and End.DX6 take nh6, End.DX4 nh4, and the End.DT actions a table.\n"
		 "next-csid makes End a uN and End.X a uA. lblen is the bits of its block, 32 by\n"
		 "default, and nflen those of its node and function: the rest of PREFIX, or 16.\n",
};
