/* SPDX-License-Identifier: GPL-2.0 */
/* "srpcc check": what needs fixing in the kernel, its settings and the agent. */
#ifndef COMMANDS_CHECK_CHECK_H
#define COMMANDS_CHECK_CHECK_H

#include "cli/client.h"

/* False if there is something to fix. */
bool check_run(struct client *client, struct err *err);

#endif
