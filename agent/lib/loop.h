/* SPDX-License-Identifier: GPL-2.0 */
/* A daemon's event loop. */
#ifndef LIB_LOOP_H
#define LIB_LOOP_H

#include <event2/event.h>

#include "lib/util.h"

/* From here on SIGINT, SIGTERM and SIGHUP wait for loop_run(). */
void loop_hold_signals(void);
/* So does this. Events of priority 0 come first. */
struct event_base *loop_new(void);
/* Until SIGINT or SIGTERM. */
bool loop_run(struct event_base *base);
/* Once all else is freed: lets closing connections finish, then frees @base. */
void loop_free(struct event_base *base);

#endif
