/* SPDX-License-Identifier: GPL-2.0 */
/* What other objects use of "psid". */
#ifndef COMMANDS_PSID_PSID_H
#define COMMANDS_PSID_PSID_H

#include "policy/local.h"

void out_selector(struct out *o, const struct local_sid *secondary);

#endif
