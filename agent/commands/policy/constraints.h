/* SPDX-License-Identifier: GPL-2.0 */
/* The constraints of a dynamic path, as options. */
#ifndef COMMANDS_POLICY_CONSTRAINTS_H
#define COMMANDS_POLICY_CONSTRAINTS_H

#include "cli/cli.h"
#include "cli/writer.h"
#include "sr/constraints.h"

/* Reads the constraints of @cmd into @c. Returns false if it has none. */
bool constraints_from_command(const struct cli_command *cmd, struct constraints *c);
void constraints_config(struct config_writer *w, const struct constraints *c);

#endif
