/* SPDX-License-Identifier: GPL-2.0 */
/* What "policy" uses of "chain", since a chain is one of its candidate paths. */
#ifndef COMMANDS_CHAIN_CHAIN_H
#define COMMANDS_CHAIN_CHAIN_H

#include "cli/writer.h"
#include "policy/spec.h"

void chain_spec_config(struct config_writer *w, const struct path_spec *spec);

#endif
