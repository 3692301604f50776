/* SPDX-License-Identifier: GPL-2.0 */
/* The words that the grammar and the handlers of "interface" share. */
#ifndef COMMANDS_INTERFACE_INTERFACE_H
#define COMMANDS_INTERFACE_INTERFACE_H

extern const char *const role_words[];
extern const char *const mode_words[];

#endif
