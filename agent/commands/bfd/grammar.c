// SPDX-License-Identifier: GPL-2.0
#include "commands/grammar.h"
#include "policy/peer.h"

static const struct cli_option bfd_add[] = {
	{ "peer", CLI_ADDR, CLI_REQUIRED | CLI_KEY },
	{ "dev", CLI_DEVICE, CLI_KEY },
	{ "multihop", CLI_FLAG, CLI_KEY },
	{ "source", CLI_ADDR, .instead = "none" },
	{ "interval", CLI_MILLIS, .min = MIN_BFD_INTERVAL_US, .max = MAX_INTERVAL_US },
	{ "min-rx", CLI_MILLIS, .min = MIN_BFD_INTERVAL_US, .max = MAX_INTERVAL_US },
	{ "multiplier", CLI_NUMBER, .min = 1, .max = UINT8_MAX },
	{ "min-ttl", CLI_NUMBER, .max = UINT8_MAX },
	{ "shutdown", CLI_CHOICE, .choices = off_on_words },
	{ "signal", CLI_CHOICE, .choices = off_on_words },
	{ "color", CLI_NUMBER, .instead = "any" },
	{ "endpoint", CLI_ADDR },
	{ 0 },
};

static const struct cli_option bfd_del[] = {
	{ "peer", CLI_ADDR, CLI_REQUIRED },
	{ "dev", CLI_DEVICE },
	{ "multihop", CLI_FLAG },
	{ 0 },
};

static const struct cli_option bfd_show[] = { { "peer", CLI_ADDR }, { "dev", CLI_DEVICE }, { 0 } };

static const struct cli_verb verbs[] = {
	{ "add", bfd_add }, { "replace", bfd_add },	{ "set", bfd_add },
	{ "del", bfd_del }, { "show", bfd_show, true }, { 0 },
};

const struct cli_object bfd_object = {
	.name = "bfd",
	.summary = "sessions that detect a router's failure",
	.verbs = verbs,
	.notes = "Without dev, a session is multihop. interval also sets min-rx.\n"
		 "A session signals when a steered policy has no valid path; with color\n"
		 "and endpoint, only when that policy has none.\n",
};
