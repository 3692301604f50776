// SPDX-License-Identifier: GPL-2.0
#include "commands/grammar.h"

static const char *const topic_words[] = { "pce", "policy",   "path",	  "pcep",
					   "bfd", "failover", "function", NULL };

static const struct cli_option monitor_options[] = {
	{ "topic", CLI_CHOICE, CLI_POSITIONAL, .choices = topic_words },
	{ 0 },
};

static const struct cli_verb verbs[] = { { "", monitor_options }, { 0 } };

const struct cli_object monitor_object = {
	.name = "monitor",
	.summary = "changes as they happen, or PCEP messages",
	.verbs = verbs,
	.notes = "Without a topic: all but pcep. With -j, one JSON object a line.\n",
};
