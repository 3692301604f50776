/* SPDX-License-Identifier: GPL-2.0 */
/* What the daemon uses of "flush". */
#ifndef COMMANDS_FLUSH_FLUSH_H
#define COMMANDS_FLUSH_FLUSH_H

#include "commands/agent.h"

/* Deletes everything, from the agent and from the kernel. */
void agent_flush(struct agent *agent);

#endif
