// SPDX-License-Identifier: GPL-2.0
#include "commands/grammar.h"
#include "commands/pce/pce.h"

static const struct cli_option decode_options[] = {
	{ "file", CLI_WORD, CLI_SUBJECT, .meta = "FILE" },
	{ "profile", CLI_CHOICE, .choices = profile_words },
	{ 0 },
};

static const struct cli_verb verbs[] = { { "", decode_options }, { 0 } };

const struct cli_object decode_object = {
	.name = "decode",
	.summary = "PCEP messages in a file, raw or in hexadecimal",
	.verbs = verbs,
	.notes = "It needs no agent. FILE may be - for standard input.\n",
};
