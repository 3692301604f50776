// SPDX-License-Identifier: GPL-2.0
#include "commands/grammar.h"
#include "commands/srdb/srdb.h"

const char *const penultimate_words[] = { "pop", "keep", "explicit-null", NULL };
const char *const tunnel_words[] = { "none", "udp", NULL };

static const struct cli_option srdb_add[] = {
	{ "node", CLI_ADDR, CLI_KEY },
	{ "adjacency", CLI_NAI, CLI_KEY },
	{ "function", CLI_NUMBER, CLI_KEY, .meta = "ID" },
	{ "forwarder", CLI_ADDR, CLI_KEY },
	{ "router", CLI_ADDR },
	{ "neighbor", CLI_ADDR },
	{ "srgb", CLI_RANGE },
	{ "srlb", CLI_RANGE },
	{ "index", CLI_NUMBER, .max = LABEL_MAX },
	{ "label", CLI_NUMBER, .min = LABEL_MIN_UNRESERVED, .max = LABEL_MAX },
	{ "penultimate", CLI_CHOICE, .choices = penultimate_words },
	{ "tunnel", CLI_CHOICE, .choices = tunnel_words },
	{ "sid", CLI_ADDR6, .meta = "SID" },
	{ "decap", CLI_ADDR6, .meta = "SID" },
	{ "behavior", CLI_NUMBER, .min = 1, .max = UINT16_MAX },
	{ "structure", CLI_STRUCTURE },
	{ 0 },
};

static const struct cli_option srdb_select[] = {
	{ "node", CLI_ADDR },
	{ "adjacency", CLI_NAI },
	{ "function", CLI_NUMBER, .meta = "ID" },
	{ "forwarder", CLI_ADDR },
	{ "plane", CLI_CHOICE, .choices = plane_words },
	{ 0 },
};

static const struct cli_verb verbs[] = {
	{ "add", srdb_add },
	{ "replace", srdb_add },
	{ "del", srdb_select },
	{ "show", srdb_select, true },
	{ 0 },
};

const struct cli_object srdb_object = {
	.name = "srdb",
	.summary = "the SR database, which resolves indexes and NAIs",
	.verbs = verbs,
	.notes =
		"Give node, adjacency, or function and forwarder. LINK is LOCAL-REMOTE, each ADDR\n"
		"or ADDR%INTERFACE-ID. decap is the SID by which a node ends a chain.\n"
		"With \"tunnel udp\", packets reach the node's index in UDP, across plain IP.\n"
		"A uSID is compressed if it has both its behavior, such as 43, and its structure.\n",
};
