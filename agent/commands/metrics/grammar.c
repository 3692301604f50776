// SPDX-License-Identifier: GPL-2.0
#include "commands/grammar.h"

static const struct cli_option metrics_options[] = {
	{ "listen", CLI_CHOICE, .choices = off_on_words, .preset = "off" },
	{ "address", CLI_ADDR, .preset = "127.0.0.1" },
	{ "port", CLI_NUMBER, .min = IPPORT_RESERVED, .max = UINT16_MAX, .preset = "9189" },
	{ "per-path", CLI_CHOICE, .choices = off_on_words, .preset = "on" },
	{ 0 },
};

static const struct cli_verb verbs[] = {
	{ "set", metrics_options },
	{ "show", NULL, true },
	{ 0 },
};

const struct cli_object metrics_object = {
	.name = "metrics",
	.summary = "the endpoint for Prometheus",
	.verbs = verbs,
	.notes = "With per-path off, it leaves out policies, lists and Path Segments.\n",
};
