/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CTL_DECODE_H
#define CTL_DECODE_H

#include "ctl/cli.h"

/* "srpcc decode": prints every message of a file, and fails if any has a fault. */
bool decode_file(const struct cli_command *cmd, struct out_options options, struct err *err);

#endif
