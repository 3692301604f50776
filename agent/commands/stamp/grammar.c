// SPDX-License-Identifier: GPL-2.0
#include "commands/grammar.h"
#include "commands/stamp/stamp.h"

const char *const probe_words[] = { "off", "measure", "liveness", NULL };

static const struct cli_option stamp_set[] = {
	{ "probe", CLI_CHOICE, .choices = probe_words, .preset = "off" },
	{ "interval", CLI_MILLIS, .min = 10000, .max = MAX_INTERVAL_US, .preset = "1000" },
	{ "multiplier", CLI_NUMBER, .min = 1, .max = UINT8_MAX, .preset = "3" },
	{ "reflector", CLI_CHOICE, .choices = off_on_words, .preset = "off" },
	{ "rate", CLI_NUMBER, .min = 1, .max = 1000000, .preset = "10000" },
	{ "port", CLI_NUMBER, .min = 1, .max = UINT16_MAX, .preset = "862" },
	{ 0 },
};

static const struct cli_option any_policy[] = {
	{ "color", CLI_NUMBER },
	{ "endpoint", CLI_ADDR },
	{ 0 },
};

static const struct cli_verb verbs[] = {
	{ "set", stamp_set },
	{ "reset", any_policy },
	{ "show", NULL, true },
	{ 0 },
};

const struct cli_object stamp_object = {
	.name = "stamp",
	.summary = "probes that measure each path, and the reflector for them",
	.verbs = verbs,
	.notes = "probe is for the paths that do not say. \"-s policy show\" has the figures, and\n"
		 "reset starts them again. rate is the probes a second that the reflector takes.\n",
};
