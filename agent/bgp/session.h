/* SPDX-License-Identifier: GPL-2.0 */
/* An iBGP session that only connects and only listens (RFC 4271 section 8). */
#ifndef BGP_SESSION_H
#define BGP_SESSION_H

#include <event2/event.h>

#include "bgp/update.h"
#include "lib/err.h"

enum bgp_state {
	BGP_IDLE,
	BGP_CONNECTING,
	BGP_OPEN_SENT,
	BGP_OPEN_CONFIRM,
	BGP_ESTABLISHED,
};

struct bgp_endpoint {
	struct addr address;
	struct addr source; /* optional */
	uint32_t port;
	uint32_t as;
};

struct bgp_session;

/* None of these may stop or free the session. */
struct bgp_session_ops {
	/* Returns where to connect to. */
	struct bgp_endpoint (*endpoint)(struct bgp_session *s);
	void (*up)(struct bgp_session *s);
	void (*update)(struct bgp_session *s, struct bgp_update *update);
	/* Called when an established session has ended. */
	void (*down)(struct bgp_session *s);
};

struct bgp_session {
	const struct bgp_session_ops *ops;
	enum bgp_state state;
	uint32_t as;
	struct bgp_open peer;
	uint32_t hold_time; /* seconds; 0 for none */
	uint32_t retry_s;
	char *last_end; /* why the last connection ended or failed */
	int fd;
	struct event *socket_event, *hold_timer, *keepalive_timer, *retry_timer;
	size_t buffered;
	uint8_t buffer[BGP_MAX_MESSAGE];
};

/* The session connects once the event loop runs. Call bgp_session_fini() even if this fails. */
bool bgp_session_init(struct bgp_session *s, struct event_base *base,
		      const struct bgp_session_ops *ops);
/* Ends the connection with the NOTIFICATION @cease, and makes a new one. */
void bgp_session_reset(struct bgp_session *s, enum bgp_error cease);
void bgp_session_fini(struct bgp_session *s, enum bgp_error cease);

#endif
