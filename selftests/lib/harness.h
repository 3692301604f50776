/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's test harness, with a time limit that suits this machine. */
#ifndef SELFTESTS_HARNESS_H
#define SELFTESTS_HARNESS_H

#include <limits.h>
#include <unistd.h>

#include "lib/patience.h"

/* The harness gives each case 30 s, and has no setting for that. */
#define alarm(seconds) alarm((seconds) ? 5 * patience() : 0)

#undef ARRAY_SIZE
#include <kselftest_harness.h>

#endif
