// SPDX-License-Identifier: GPL-2.0
#include "commands/grammar.h"

static const struct cli_option top_options[] = {
	{ "interval", CLI_MILLIS, .min = 10000, .max = MAX_INTERVAL_US },
	{ "count", CLI_NUMBER, .min = 1 },
	{ 0 },
};

static const struct cli_verb verbs[] = { { "", top_options }, { 0 } };

const struct cli_object top_object = {
	.name = "top",
	.summary = "the rates and the loss of paths, as they change",
	.verbs = verbs,
};
