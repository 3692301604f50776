// SPDX-License-Identifier: GPL-2.0
#include "commands/grammar.h"
#include "commands/policy/grammar.h"

const char *const enlp_words[] = { "default", "ipv4", "ipv6", "both", "none", NULL };
const char *const metric_words[] = { "igp", "te", "hops", "delay", NULL };

static const struct cli_option policy_add[] = {
	{ "color", CLI_NUMBER, CLI_REQUIRED | CLI_KEY },
	{ "endpoint", CLI_ADDR, CLI_REQUIRED | CLI_KEY },
	{ "name", CLI_NAME },
	{ "preference", CLI_NUMBER },
	CLI_LIST_OPTIONS,
	{ "drop-upon-invalid", CLI_FLAG },
	PATH_OPTIONS,
	{ "delegate", CLI_FLAG },
	{ "dynamic", CLI_FLAG },
	REQUEST_OPTIONS,
	{ 0 },
};

static const struct cli_option policy_set[] = {
	{ "color", CLI_NUMBER },
	{ "endpoint", CLI_ADDR },
	{ "name", CLI_NAME },
	{ "preference", CLI_NUMBER },
	{ "delegate", CLI_CHOICE, CLI_REQUIRED, .choices = off_on_words },
	{ 0 },
};

static const struct cli_option policy_select[] = {
	{ "color", CLI_NUMBER },
	{ "endpoint", CLI_ADDR },
	{ "name", CLI_NAME },
	{ "preference", CLI_NUMBER },
	{ 0 },
};

static const struct cli_verb verbs[] = {
	{ "add", policy_add },	  { "replace", policy_add },	   { "set", policy_set },
	{ "del", policy_select }, { "show", policy_select, true }, { 0 },
};

const struct cli_object policy_object = {
	.name = "policy",
	.summary = "SR Policies and their candidate paths",
	.verbs = verbs,
	.notes = "add gives the policy a candidate path, known by its preference. It needs segs,\n"
		 "labels or dynamic. Segments are in travel order; repeat segs or labels, each\n"
		 "with its weight and psid, for more lists. A segment may also be @NAI, or\n"
		 "index=N among labels. The options from primary to service make it a backup for\n"
		 "another ingress. Those after dynamic are for the PCE.\n",
};
