/* SPDX-License-Identifier: GPL-2.0 */
/* The options that "policy add" and "chain add" share. */
#ifndef COMMANDS_POLICY_GRAMMAR_H
#define COMMANDS_POLICY_GRAMMAR_H

#include "commands/grammar.h"
#include "commands/stamp/stamp.h"
#include "policy/model.h"

/* clang-format off */
#define PATH_OPTIONS \
	{ "bsid", CLI_SID, .instead = "auto", .meta = "SID | LABEL" }, \
	{ "reduced", CLI_FLAG }, \
	{ "explicit-null", CLI_CHOICE, .choices = enlp_words }, \
	{ "priority", CLI_NUMBER, .max = UINT8_MAX }, \
	{ "secondary", CLI_FLAG }, \
	{ "probe", CLI_CHOICE, .choices = probe_words }, \
	CLI_BACKUP_OPTIONS

#define REQUEST_OPTIONS \
	{ "plane", CLI_CHOICE, .choices = plane_words }, \
	{ "bandwidth", CLI_RATE }, \
	{ "metric", CLI_CHOICE, .choices = metric_words }, \
	{ "max-igp", CLI_NUMBER }, \
	{ "max-te", CLI_NUMBER }, \
	{ "max-hops", CLI_NUMBER }, \
	{ "max-delay", CLI_NUMBER, .meta = "MICROSECONDS" }, \
	{ "sid-depth", CLI_NUMBER, .min = 1, .max = MAX_MSD }, \
	{ "exclude-any", CLI_NUMBER, .meta = "MASK" }, \
	{ "include-any", CLI_NUMBER, .meta = "MASK" }, \
	{ "include-all", CLI_NUMBER, .meta = "MASK" }
/* clang-format on */

extern const char *const enlp_words[];
extern const char *const metric_words[];

#endif
