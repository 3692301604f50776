/* SPDX-License-Identifier: GPL-2.0 */
/* What the objects' handlers, rows and lines of configuration have in common. */
#ifndef COMMANDS_COMMON_H
#define COMMANDS_COMMON_H

#include "cli/server.h"
#include "cli/writer.h"
#include "policy/spec.h"

/* Refuses "add" for an object that @exists, and other verbs but "replace" for a missing one. */
bool cli_check_existence(const struct ctl_request *req, bool exists, const char *name);
struct label_range cli_range(const struct cli_command *cmd, const char *keyword,
			     struct label_range otherwise);
uint32_t cli_table(const struct cli_command *cmd);
uint32_t cli_revert(const struct cli_command *cmd, const char *keyword, uint32_t otherwise);
struct policy_key cli_policy_key(const struct cli_command *cmd);
/* Whether @key has the colour and the endpoint that @cmd names, if it names any. */
bool cli_matches_policy(const struct cli_command *cmd, const struct policy_key *key);

void out_range(struct out *o, const char *key, const struct label_range *range);
void out_revert(struct out *o, const char *key, uint32_t seconds);
void out_policy_key(struct out *o, const struct policy_key *key);
/* Prints "state" and "reason". An object is up if it has no @reason. */
void out_state(struct out *o, const char *reason);
void out_counter(struct out *o, struct counter counter);

void config_range(struct config_writer *w, const char *keyword, const struct label_range *range);
void config_revert(struct config_writer *w, const char *keyword, uint32_t seconds, uint32_t preset);

#endif
