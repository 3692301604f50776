/* SPDX-License-Identifier: GPL-2.0 */
/* What "protect" uses of "steer": both configure steering rules. */
#ifndef COMMANDS_STEER_STEER_H
#define COMMANDS_STEER_STEER_H

#include "cli/cli.h"
#include "cli/writer.h"
#include "policy/steer.h"

struct steer_spec cli_steer_spec(const struct cli_command *cmd);
bool cli_matches_steer(const struct cli_command *cmd, const struct steer *steer);
/* Writes the rule's table and metric. */
void config_route(struct config_writer *w, const struct steer *steer);

#endif
