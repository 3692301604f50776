/* SPDX-License-Identifier: GPL-2.0 */
/* The words that the grammar and the handlers of "srdb" share. */
#ifndef COMMANDS_SRDB_SRDB_H
#define COMMANDS_SRDB_SRDB_H

extern const char *const penultimate_words[];
extern const char *const tunnel_words[];

#endif
