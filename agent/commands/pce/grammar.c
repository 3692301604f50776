// SPDX-License-Identifier: GPL-2.0
#include "commands/grammar.h"
#include "commands/pce/pce.h"
#include "policy/model.h"

const char *const profile_words[] = { "auto", "generic", "strict", "pola",
				      "odl",  "cisco",	 "gopcep", NULL };

static const struct cli_option pce_add[] = {
	{ "name", CLI_NAME, CLI_SUBJECT },
	{ "address", CLI_ADDR },
	{ "port", CLI_NUMBER, .min = 1, .max = UINT16_MAX },
	{ "source", CLI_ADDR, .instead = "none" },
	{ "precedence", CLI_NUMBER },
	{ "keepalive", CLI_NUMBER, .max = UINT8_MAX - 1, .meta = "SECONDS" },
	{ "dead-timer", CLI_NUMBER, .max = UINT8_MAX, .meta = "SECONDS" },
	{ "redelegation-timeout", CLI_NUMBER, .max = MAX_SECONDS, .meta = "SECONDS" },
	{ "state-timeout", CLI_NUMBER, .max = MAX_SECONDS, .instead = "infinite",
	  .meta = "SECONDS" },
	{ "request-timeout", CLI_NUMBER, .min = 1, .max = MAX_SECONDS, .meta = "SECONDS" },
	{ "limit", CLI_NUMBER, .max = MAX_PATHS },
	{ "profile", CLI_CHOICE, .choices = profile_words },
	{ "srv6-encoding", CLI_CHOICE, .choices = encoding_words },
	{ "extensions", CLI_CHOICE, .choices = off_on_words },
	{ "auto-reset", CLI_CHOICE, .choices = off_on_words },
	CLI_SECURITY_OPTIONS,
	{ 0 },
};

static const struct cli_option one_name[] = { { "name", CLI_NAME, CLI_SUBJECT }, { 0 } };

static const struct cli_option any_name[] = { { "name", CLI_NAME, CLI_POSITIONAL }, { 0 } };

static const struct cli_verb verbs[] = {
	{ "add", pce_add },
	{ "replace", pce_add },
	{ "set", pce_add },
	{ "del", one_name },
	{ "reset", one_name },
	{ "show", any_name, true },
	{ 0 },
};

const struct cli_object pce_object = {
	.name = "pce",
	.summary = "controllers, and the sessions with them",
	.verbs = verbs,
	.notes = "add and replace need an address. The lowest precedence gets the delegations.\n"
		 "With -s, show counts the messages.\n",
};
