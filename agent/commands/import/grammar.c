// SPDX-License-Identifier: GPL-2.0
#include "commands/grammar.h"
#include "commands/import/import.h"

const char *const igp_words[] = { "isis", "ospf", NULL };

static const struct cli_option import_add[] = {
	{ "protocol", CLI_CHOICE, CLI_SUBJECT, .choices = igp_words },
	{ "socket", CLI_FILE },
	{ "interval", CLI_NUMBER, .min = 1, .max = MAX_SECONDS, .meta = "SECONDS" },
	{ 0 },
};

static const struct cli_option import_del[] = {
	{ "protocol", CLI_CHOICE, CLI_SUBJECT, .choices = igp_words },
	{ 0 },
};

static const struct cli_verb verbs[] = {
	{ "add", import_add },
	{ "replace", import_add },
	{ "del", import_del },
	{ "show", NULL, true },
	{ 0 },
};

const struct cli_object import_object = {
	.name = "import",
	.summary = "filling the SR database from a running FRR",
	.verbs = verbs,
};
