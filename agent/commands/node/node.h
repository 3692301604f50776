/* SPDX-License-Identifier: GPL-2.0 */
/* What other objects use of "node". */
#ifndef COMMANDS_NODE_NODE_H
#define COMMANDS_NODE_NODE_H

#include "uapi/maps.h"

extern const char *const dataplane_words[];
extern const char *const psid_mode_words[];
extern const char *const backup_mode_words[];

/* Returns the name of a reason for dropping packets, or NULL if @event is no drop. */
const char *node_drop_name(enum srpcc_event event);

#endif
