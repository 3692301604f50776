// SPDX-License-Identifier: GPL-2.0
#include "commands/grammar.h"

static const struct cli_option bgp_add[] = {
	{ "name", CLI_NAME, CLI_SUBJECT },
	{ "address", CLI_ADDR, CLI_REQUIRED },
	{ "as", CLI_NUMBER, CLI_REQUIRED, .min = 1 },
	{ "port", CLI_NUMBER, .min = 1, .max = UINT16_MAX },
	{ "source", CLI_ADDR },
	{ "stale-time", CLI_NUMBER, .min = 1, .max = MAX_SECONDS, .meta = "SECONDS" },
	{ "limit", CLI_NUMBER, .min = 1 },
	{ 0 },
};

static const struct cli_option one_name[] = { { "name", CLI_NAME, CLI_SUBJECT }, { 0 } };

static const struct cli_option any_name[] = { { "name", CLI_NAME, CLI_POSITIONAL }, { 0 } };

static const struct cli_verb verbs[] = {
	{ "add", bgp_add },    { "replace", bgp_add },	   { "del", one_name },
	{ "reset", one_name }, { "show", any_name, true }, { 0 },
};

const struct cli_object bgp_object = {
	.name = "bgp",
	.summary = "sessions that learn coloured routes from the BGP daemon",
	.verbs = verbs,
	.notes =
		"The agent connects to the router's own daemon, in the daemon's AS, and announces\n"
		"nothing. Routes outlast a lost session by stale-time (120). Routes past the\n"
		"limit (2097152) are left to the daemon. \"steer show\" lists the routes.\n",
};
