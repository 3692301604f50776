/* SPDX-License-Identifier: GPL-2.0 */
/* libevent's timers, in milliseconds. */
#ifndef LIB_TIMER_H
#define LIB_TIMER_H

#include <event2/event.h>

#include "lib/util.h"

static inline void timer_start(struct event *timer, uint64_t ms)
{
	const struct timeval after = { (time_t)(ms / 1000), (suseconds_t)(ms % 1000 * 1000) };

	event_add(timer, &after);
}

static inline bool timer_running(const struct event *timer)
{
	return evtimer_pending(timer, NULL);
}

static inline void timer_free(struct event *timer)
{
	if (timer)
		event_free(timer);
}

#endif
