/* SPDX-License-Identifier: GPL-2.0 */
/* Closes a connection without losing the last message that was sent on it. */
#ifndef PCEP_LINGER_H
#define PCEP_LINGER_H

#include <event2/bufferevent.h>

/*
 * Takes over @bev and frees it once its output has reached the peer, or after a second.
 * Closing with input unread would reset the connection and could lose the PCErr or Close that
 * explains why.
 */
void pcep_linger(struct bufferevent *bev);

#endif
