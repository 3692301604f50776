/* SPDX-License-Identifier: GPL-2.0 */
/* A daemon's event loop. */
#ifndef LIB_LOOP_H
#define LIB_LOOP_H

#include <event2/event.h>

#include "lib/util.h"

/* Blocks SIGINT, SIGTERM and SIGHUP until loop_run() is called. */
void loop_hold_signals(void);
/* Creates the loop, and blocks the same signals. Events of priority 0 run first. */
struct event_base *loop_new(void);
/* Runs the loop until SIGINT or SIGTERM arrives. */
bool loop_run(struct event_base *base);
/* Lets closing connections finish, then frees @base. Call it after all else is freed. */
void loop_free(struct event_base *base);

#endif
