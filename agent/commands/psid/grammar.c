// SPDX-License-Identifier: GPL-2.0
#include "commands/grammar.h"

static const struct cli_option psid_add[] = {
	{ "psid", CLI_SID, CLI_SUBJECT, .instead = "auto", .meta = "SID | LABEL" },
	{ "name", CLI_NAME },
	{ "plane", CLI_CHOICE, .choices = plane_words },
	{ "reverse", CLI_FLAG },
	{ "color", CLI_NUMBER },
	{ "endpoint", CLI_ADDR },
	{ "protects", CLI_SID, .meta = "SID" },
	{ "skew", CLI_MILLIS, .min = 100, .max = MAX_INTERVAL_US },
	{ "revert", CLI_NUMBER, .max = MAX_SECONDS, .instead = "never", .meta = "SECONDS" },
	{ 0 },
};

static const struct cli_option psid_del[] = { { "psid", CLI_SID, CLI_SUBJECT }, { 0 } };

static const struct cli_option psid_show[] = { { "psid", CLI_SID, CLI_POSITIONAL }, { 0 } };

static const struct cli_verb verbs[] = {
	{ "add", psid_add },
	{ "replace", psid_add },
	{ "del", psid_del },
	{ "show", psid_show, true },
	{ 0 },
};

const struct cli_object psid_object = {
	.name = "psid",
	.summary = "the Path Segments that this router counts",
	.verbs = verbs,
	.notes =
		"auto allocates one, and prints it. reverse color N endpoint ADDR names the policy\n"
		"that goes the other way. protects makes it the secondary of a 1+1 pair.\n",
};
