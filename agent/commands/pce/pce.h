/* SPDX-License-Identifier: GPL-2.0 */
/* What other objects use of "pce". */
#ifndef COMMANDS_PCE_PCE_H
#define COMMANDS_PCE_PCE_H

#include "lib/util.h"

extern const char *const profile_words[];

/* Returns the key under which messages of that type are counted, or NULL if they are not. */
const char *pce_message_key(size_t type);

#endif
