// SPDX-License-Identifier: GPL-2.0
#include "commands/function/function.h"
#include "commands/grammar.h"

const char *const proxy_words[] = { "none", "static", "dynamic", NULL };

static const struct cli_option function_add[] = {
	{ "id", CLI_NUMBER, CLI_SUBJECT, .meta = "ID" },
	CLI_SID_OR_LABEL,
	{ "dev", CLI_DEVICE },
	{ "out", CLI_DEVICE },
	{ "in", CLI_DEVICE },
	{ "via", CLI_ADDR },
	{ "proxy", CLI_CHOICE, .choices = proxy_words },
	{ "color", CLI_NUMBER },
	{ "endpoint", CLI_ADDR },
	{ "bypass", CLI_FLAG },
	{ 0 },
};

static const struct cli_option function_del[] = { { "id", CLI_NUMBER, CLI_SUBJECT, .meta = "ID" },
						  { 0 } };

static const struct cli_option function_show[] = {
	{ "id", CLI_NUMBER, CLI_POSITIONAL, .meta = "ID" }, { 0 }
};

static const struct cli_verb verbs[] = {
	{ "add", function_add },
	{ "replace", function_add },
	{ "del", function_del },
	{ "show", function_show, true },
	{ 0 },
};

const struct cli_object function_object = {
	.name = "function",
	.summary = "the service functions that this router forwards to",
	.verbs = verbs,
	.notes = "Give sid or label, and dev, or out and in. Without a proxy the function must\n"
		 "understand SR. A static proxy puts what comes back into the policy of color and\n"
		 "endpoint. While the function is down, its traffic is dropped unless bypass.\n",
};
