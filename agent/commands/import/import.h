/* SPDX-License-Identifier: GPL-2.0 */
/* What other objects use of "import". */
#ifndef COMMANDS_IMPORT_IMPORT_H
#define COMMANDS_IMPORT_IMPORT_H

struct agent;

extern const char *const igp_words[];

void imports_stop(struct agent *agent);

#endif
