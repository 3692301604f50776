/* SPDX-License-Identifier: GPL-2.0 */
/* "srpcc top": the rates and the loss of paths, as they change. */
#ifndef COMMANDS_TOP_TOP_H
#define COMMANDS_TOP_TOP_H

#include "cli/client.h"

bool top_run(struct client *client, const struct cli_command *cmd, struct err *err);

#endif
