// SPDX-License-Identifier: GPL-2.0
#include "commands/grammar.h"
#include "commands/policy/grammar.h"

static const struct cli_option chain_add[] = {
	{ "name", CLI_NAME, CLI_SUBJECT },
	{ "color", CLI_NUMBER, CLI_REQUIRED },
	{ "endpoint", CLI_ADDR, CLI_REQUIRED },
	{ "functions", CLI_FUNCTIONS, CLI_REQUIRED },
	{ "form", CLI_CHOICE, .choices = form_words },
	{ "preference", CLI_NUMBER },
	{ "psid", CLI_SID, .instead = "auto", .meta = "SID | LABEL" },
	{ "fallback", CLI_FLAG },
	{ "delegate", CLI_CHOICE, .choices = off_on_words },
	PATH_OPTIONS,
	REQUEST_OPTIONS,
	{ 0 },
};

static const struct cli_option one_name[] = { { "name", CLI_NAME, CLI_SUBJECT }, { 0 } };

static const struct cli_option any_name[] = { { "name", CLI_NAME, CLI_POSITIONAL }, { 0 } };

static const struct cli_verb verbs[] = {
	{ "add", chain_add },
	{ "replace", chain_add },
	{ "del", one_name },
	{ "show", any_name, true },
	{ 0 },
};

const struct cli_object chain_object = {
	.name = "chain",
	.summary = "paths that a PCE computes through service functions",
	.verbs = verbs,
	.notes =
		"A chain is a candidate path of its policy, so steer leads traffic into it. While\n"
		"it has no path that traffic is dropped, or with fallback routed as usual.\n",
};
