/* SPDX-License-Identifier: GPL-2.0 */
/* What "srpcc check" says of the firewall. docs/netfilter.md has the reasons. */
#ifndef COMMANDS_CHECK_FIREWALL_H
#define COMMANDS_CHECK_FIREWALL_H

#include "commands/check/report.h"

void check_firewall(struct checker *c);

#endif
