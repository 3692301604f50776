// SPDX-License-Identifier: GPL-2.0
#include "commands/grammar.h"

static const char *const origin_words[] = { "cli", "backup", "bgp", NULL };

/* clang-format off */
#define SELECTOR_OPTIONS \
	{ "iif", CLI_DEVICE, CLI_KEY }, \
	{ "fwmark", CLI_MARK, CLI_KEY }, \
	{ "from", CLI_PREFIX, CLI_KEY }, \
	{ "ipproto", CLI_PROTOCOL, CLI_KEY }, \
	{ "dport", CLI_PORTS, CLI_KEY }, \
	{ "sport", CLI_PORTS, CLI_KEY }, \
	{ "dscp", CLI_NUMBER, CLI_KEY, .max = 63 }
/* clang-format on */

static const struct cli_option steer_add[] = {
	{ "prefix", CLI_PREFIX, CLI_SUBJECT },
	SELECTOR_OPTIONS,
	{ "color", CLI_NUMBER, CLI_REQUIRED },
	{ "endpoint", CLI_ADDR, CLI_REQUIRED },
	{ "service", CLI_SID },
	TABLE_OPTION(CLI_KEY),
	{ "metric", CLI_NUMBER },
	{ 0 },
};

static const struct cli_option steer_del[] = {
	{ "prefix", CLI_PREFIX, CLI_SUBJECT },
	SELECTOR_OPTIONS,
	{ "color", CLI_NUMBER },
	{ "endpoint", CLI_ADDR },
	TABLE_OPTION(CLI_KEY),
	{ 0 },
};

static const struct cli_option steer_show[] = {
	{ "prefix", CLI_PREFIX, CLI_POSITIONAL },
	{ "color", CLI_NUMBER },
	{ "endpoint", CLI_ADDR },
	TABLE_OPTION(CLI_KEY),
	{ "origin", CLI_CHOICES, .choices = origin_words },
	{ 0 },
};

static const struct cli_verb verbs[] = {
	{ "add", steer_add },
	{ "replace", steer_add },
	{ "del", steer_del },
	{ "show", steer_show, true },
	{ 0 },
};

const struct cli_object steer_object = {
	.name = "steer",
	.summary = "prefixes whose traffic follows a policy",
	.verbs = verbs,
	.notes = "Rules with selectors come first: by iif, then fwmark, from, ipproto, dport,\n"
		 "sport and dscp, the narrower before the wider. Then the longest prefix wins.\n"
		 "service is a VPN's SID or label, which goes after the policy's segments.\n"
		 "show lists the coloured BGP routes too, and says why any is not steered.\n",
};
