/* SPDX-License-Identifier: GPL-2.0 */
/* The grammar of srpcc, and so of the agent's configuration. */
#ifndef COMMANDS_GRAMMAR_H
#define COMMANDS_GRAMMAR_H

#include "commands/options.h"

extern const struct cli_grammar srpcc_grammar;

/* The words of each choice, in the order of the enum that they stand for. */
extern const char *const off_on_words[];
extern const char *const dataplane_words[];
extern const char *const mode_words[];
extern const char *const psid_mode_words[];
extern const char *const role_words[];
extern const char *const profile_words[];
extern const char *const enlp_words[];
extern const char *const metric_words[];
extern const char *const penultimate_words[];
extern const char *const igp_words[];
extern const char *const probe_words[]; /* from PROBE_OFF on */
extern const char *const backup_mode_words[];
extern const char *const proxy_words[];

enum topic {
	TOPIC_PCE,
	TOPIC_POLICY,
	TOPIC_PATH,
	TOPIC_PCEP,
	TOPIC_BFD,
	TOPIC_FAILOVER,
	TOPIC_FUNCTION,
};

#endif
