/* SPDX-License-Identifier: GPL-2.0 */
/* What the daemon uses of "config". */
#ifndef COMMANDS_CONFIG_CONFIG_H
#define COMMANDS_CONFIG_CONFIG_H

#include "commands/agent.h"

/* Prints the running configuration as commands. False without memory. */
bool agent_write_config(struct agent *agent, struct out *out);

#endif
