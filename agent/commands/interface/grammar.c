// SPDX-License-Identifier: GPL-2.0
#include "commands/grammar.h"
#include "commands/interface/interface.h"

const char *const role_words[] = { "core", "edge", NULL };
const char *const mode_words[] = { "tc", "xdp", NULL };

static const struct cli_option iface_add[] = {
	{ "device", CLI_DEVICE, CLI_SUBJECT },
	{ "role", CLI_CHOICE, .choices = role_words },
	{ "mode", CLI_CHOICE, .choices = mode_words },
	{ 0 },
};

static const struct cli_option iface_del[] = { { "device", CLI_DEVICE, CLI_SUBJECT }, { 0 } };

static const struct cli_option iface_show[] = { { "device", CLI_DEVICE, CLI_POSITIONAL }, { 0 } };

static const struct cli_verb verbs[] = {
	{ "add", iface_add }, { "replace", iface_add },	    { "set", iface_add },
	{ "del", iface_del }, { "show", iface_show, true }, { 0 },
};

const struct cli_object interface_object = {
	.name = "interface",
	.summary = "devices on which received packets are inspected",
	.verbs = verbs,
	.notes = "A core interface serves SIDs and counts Path Segments. An edge interface\n"
		 "drops labelled packets and those addressed to the SR domain.\n",
};
