/* SPDX-License-Identifier: GPL-2.0 */
/* What other objects use of "failover". */
#ifndef COMMANDS_FAILOVER_FAILOVER_H
#define COMMANDS_FAILOVER_FAILOVER_H

#include "policy/failover.h"

extern const char *const side_words[];

const struct addr *failover_primary(const struct failover *f);
/* Returns why a failure of the primary might lose traffic, or NULL. */
const char *failover_warning(const struct failover *f);
void out_failover(struct out *o, const struct failover *f);

#endif
