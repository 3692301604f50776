/* SPDX-License-Identifier: GPL-2.0 */
/* Reducing the capabilities of the daemon once it has started. */
#ifndef DAEMON_PRIVILEGE_H
#define DAEMON_PRIVILEGE_H

#include "lib/err.h"

/*
 * Drops for good every capability that a running agent does not need. Each thread has its own
 * capabilities, so call this before starting one.
 */
bool privilege_drop(struct err *err);

#endif
