// SPDX-License-Identifier: GPL-2.0
#include "commands/grammar.h"

static const struct cli_option vpn_add[] = {
	{ "target", CLI_TARGET, CLI_SUBJECT },
	TABLE_OPTION(CLI_KEY | CLI_REQUIRED),
	{ 0 },
};

static const struct cli_option vpn_del[] = {
	{ "target", CLI_TARGET, CLI_SUBJECT },
	TABLE_OPTION(CLI_KEY),
	{ 0 },
};

static const struct cli_verb verbs[] = {
	{ "add", vpn_add },
	{ "replace", vpn_add },
	{ "del", vpn_del },
	{ "show", NULL, true },
	{ 0 },
};

const struct cli_object vpn_object = {
	.name = "vpn",
	.summary = "the tables in which coloured VPN routes are steered",
	.verbs = verbs,
	.notes =
		"Give each VRF's table the route targets that the daemon imports into it. A target\n"
		"may have several tables. del without a table deletes them all.\n",
};
