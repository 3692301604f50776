/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Sending to a peer that takes one read() for one message. TCP would cut a message where the
 * peer's window ends, so each message waits here until the window has room for all of it.
 */
#ifndef PCEP_WINDOW_H
#define PCEP_WINDOW_H

#include <event2/bufferevent.h>

#include "lib/util.h"

struct pcep_window {
	struct evbuffer *waiting; /* whole messages */
	struct event *timer; /* no socket event says that the window has opened */
	uint64_t stalled_ms; /* since when the peer has had all that we sent, and still no room */
};

/* Sends the messages that fit, and starts the timer if any are left. */
void pcep_window_send(struct pcep_window *window, struct bufferevent *bev);
/* Sends all that wait, whether they fit or not. */
void pcep_window_flush(struct pcep_window *window, struct bufferevent *bev);

#endif
