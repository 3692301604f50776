/* SPDX-License-Identifier: GPL-2.0 */
/* What other objects use of "function". */
#ifndef COMMANDS_FUNCTION_FUNCTION_H
#define COMMANDS_FUNCTION_FUNCTION_H

#include "policy/function.h"

extern const char *const proxy_words[];

void out_function(struct out *o, const struct function *f);

#endif
