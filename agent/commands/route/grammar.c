// SPDX-License-Identifier: GPL-2.0
#include "commands/grammar.h"

static const struct cli_option route_options[] = {
	{ "address", CLI_ADDR, CLI_SUBJECT },
	{ "from", CLI_ADDR },
	{ "iif", CLI_DEVICE },
	{ "ipproto", CLI_PROTOCOL },
	{ "sport", CLI_NUMBER, .min = 1, .max = UINT16_MAX },
	{ "dport", CLI_NUMBER, .min = 1, .max = UINT16_MAX },
	{ "dscp", CLI_NUMBER, .max = 63 },
	{ "fwmark", CLI_NUMBER },
	TABLE_OPTION(0),
	{ 0 },
};

static const struct cli_verb verbs[] = { { "get", route_options, true }, { 0 } };

const struct cli_object route_object = {
	.name = "route",
	.summary = "the policy and the segment list that a packet would take",
	.verbs = verbs,
	.notes = "iif needs from. Of several lists, from, ipproto and both ports tell which.\n",
};
