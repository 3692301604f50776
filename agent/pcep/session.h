/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One PCEP session over a connected stream, for either role: framing, the
 * state machine of RFC 5440 Appendix A, StartTLS (RFC 8253) and back-pressure.
 *
 * The owner embeds the structure, starts it on each new connection, and hears
 * of every end, whoever caused it, through down(). While the peer does not
 * read, the session stops reading too, so answers cannot pile up.
 */
#ifndef PCEP_SESSION_H
#define PCEP_SESSION_H

#include <event2/bufferevent.h>
#include <event2/event.h>

#include "pcep/notice.h"
#include "pcep/tls.h"

enum pcep_state {
	PCEP_IDLE,
	PCEP_STARTTLS_WAIT,
	PCEP_TLS_HANDSHAKE,
	PCEP_OPEN_WAIT,
	PCEP_KEEP_WAIT,
	PCEP_UP,
};

struct pcep_session;

struct pcep_session_ops {
	unsigned int item_types; /* BIT() of each message type that this role takes */
	bool reads_while_blocked; /* one end must, or each could wait for the other to read */
	/* Judges @s->peer. A refusal is sent as a PCErr and ends the session. */
	bool (*check_open)(struct pcep_session *s, struct pcep_fault *fault);
	void (*up)(struct pcep_session *s);
	/* May not free @s. */
	void (*down)(struct pcep_session *s, const char *why);
	/* @fault is NULL for a valid item. */
	void (*item)(struct pcep_session *s, enum pcep_type type, const struct pcep_item *item,
		     const struct pcep_fault *fault);
	void (*notice)(struct pcep_session *s, enum pcep_type type,
		       const struct pcep_notice *notice);
	/* Optional: the output has room again. */
	void (*writable)(struct pcep_session *s);
	/* Optional: sees every message. */
	void (*trace)(struct pcep_session *s, bool sent, struct rd message);
};

struct pcep_session {
	/* The owner's to set. */
	struct pcep_dialect dialect;
	struct pcep_open local;
	const struct pcep_tls *tls; /* NULL for clear text */
	unsigned int wait_ms; /* OpenWait, KeepWait and StartTLSWait */

	enum pcep_state state;
	struct pcep_open peer;
	struct addr local_addr;
	struct addr peer_addr;
	uint64_t received[PCEP_TYPE_MAX]; /* unknown types count under 0 */
	uint64_t sent[PCEP_TYPE_MAX];

	const struct pcep_session_ops *ops;
	struct bufferevent *bev;
	struct event *wait_timer;
	struct event *keepalive_timer;
	struct event *dead_timer;
	struct event *resume;
	bool local_ok;
	bool remote_ok;
	bool refused_open;
	bool resent_open;
	struct pcep_rate {
		uint64_t since_ms;
		unsigned int count;
	} unknown_messages, unknown_requests;
};

bool pcep_session_init(struct pcep_session *s, struct event_base *base,
		       const struct pcep_session_ops *ops, const struct codepoints *cp);
void pcep_session_fini(struct pcep_session *s);
/* Takes over @bev, which is connected. */
void pcep_session_start(struct pcep_session *s, struct bufferevent *bev);
void pcep_session_close(struct pcep_session *s, enum pcep_close_reason reason, const char *fmt, ...)
	PRINTF(3, 4);

/* Whether to send what can wait; writable() follows a "no". */
bool pcep_session_has_room(const struct pcep_session *s);
/* These do nothing on an idle session. */
void pcep_session_send(struct pcep_session *s, const struct wr *message);
void pcep_session_send_item(struct pcep_session *s, enum pcep_type type,
			    const struct pcep_item *item);
void pcep_session_send_notice(struct pcep_session *s, enum pcep_type type,
			      const struct pcep_notice *notice);
/* Answers a PCRep that nothing asked for (RFC 5440 section 7.4.2). */
void pcep_session_unknown_request(struct pcep_session *s, uint32_t id);

const char *pcep_state_name(enum pcep_state state);

#endif
