/* SPDX-License-Identifier: GPL-2.0 */
/* "srpcc decode": PCEP messages from a file, raw or in hexadecimal. */
#ifndef COMMANDS_DECODE_DECODE_H
#define COMMANDS_DECODE_DECODE_H

#include "cli/client.h"

bool decode_run(const struct cli_command *cmd, struct out_options options, struct err *err);

#endif
