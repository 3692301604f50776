/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SELFTESTS_PATIENCE_H
#define SELFTESTS_PATIENCE_H

#include <stdlib.h>

#include "lib/util.h"

/* The seconds that a test may wait for one condition. scripts/test sets PATIENCE. */
static inline unsigned int patience(void)
{
	const char *text = getenv("PATIENCE");

	return text ? strtoul(text, NULL, 10) : 30;
}

#endif
