/* SPDX-License-Identifier: GPL-2.0 */
#ifndef DAEMON_PRIVILEGE_H
#define DAEMON_PRIVILEGE_H

#include "lib/err.h"

/* Gives up for good all but what a running agent needs. Call it before starting a thread. */
bool privilege_drop(struct err *err);

#endif
