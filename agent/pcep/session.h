/* SPDX-License-Identifier: GPL-2.0 */
/*
 * PCEP for either role: the session, and the codec under it.
 *
 * The codec does no I/O. wire.c frames messages, objects and TLVs. On top of it, open.c reads
 * and writes the Open message, notice.c does PCErr, PCNtf and Close, and item.c does the
 * messages about paths, as one struct pcep_item for each path. A reader takes a bounds-checked
 * cursor, and describes bad input in a struct pcep_fault, whose code is that of the PCErr to
 * send. print.c shows messages to people and scripts.
 *
 * A struct pcep_session runs over one connected stream. It does the framing, the state machine
 * of RFC 5440 Appendix A, StartTLS (RFC 8253) and back-pressure. Its owner, the PCC or the lab
 * PCE, embeds the structure, gets a socket from tcp.c, and starts the session on each new
 * connection. Decoded items and notices reach the owner through pcep_session_ops, and so does
 * every end of the session, whoever caused it.
 *
 * While the peer does not read, the session stops reading too, so answers cannot pile up. When
 * a session ends, linger.c keeps the socket until the last message has been sent.
 */
#ifndef PCEP_SESSION_H
#define PCEP_SESSION_H

#include <event2/bufferevent.h>
#include <event2/event.h>

#include "pcep/notice.h"
#include "pcep/tls.h"
#include "pcep/window.h"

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
	/* Checks the Open in @s->peer. A refusal is sent as a PCErr and ends the session. */
	bool (*check_open)(struct pcep_session *s, struct pcep_fault *fault);
	void (*up)(struct pcep_session *s);
	/* Called when the session has ended. It must not free @s. */
	void (*down)(struct pcep_session *s, const char *why);
	/* Called for each item received. @fault is NULL if the item is valid. */
	void (*item)(struct pcep_session *s, enum pcep_type type, const struct pcep_item *item,
		     const struct pcep_fault *fault);
	void (*notice)(struct pcep_session *s, enum pcep_type type,
		       const struct pcep_notice *notice);
	/* Optional. Called when the output buffer has room again. */
	void (*writable)(struct pcep_session *s);
	/* Optional. Called for every message that is sent or received. */
	void (*trace)(struct pcep_session *s, bool sent, struct rd message);
};

struct pcep_session {
	/* The owner sets these five fields. */
	struct pcep_dialect dialect;
	struct pcep_open local;
	const struct pcep_tls *tls; /* NULL for clear text */
	unsigned int wait_ms; /* OpenWait, KeepWait and StartTLSWait */
	bool whole_messages; /* the peer cannot read a message that arrives in parts */

	enum pcep_state state;
	struct pcep_open peer;
	struct addr local_addr;
	struct addr peer_addr;
	uint64_t received[PCEP_TYPE_MAX]; /* unknown types count under 0 */
	uint64_t sent[PCEP_TYPE_MAX];
	char last_sent[ERR_MAX]; /* the last message but Keepalives, in words */

	const struct pcep_session_ops *ops;
	struct bufferevent *bev;
	struct pcep_window window;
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

/* Whether there is room for messages that can wait. If not, writable() is called later. */
bool pcep_session_has_room(const struct pcep_session *s);
/* The send functions do nothing on an idle session. */
void pcep_session_send(struct pcep_session *s, const struct wr *message);
void pcep_session_send_item(struct pcep_session *s, enum pcep_type type,
			    const struct pcep_item *item);
void pcep_session_send_notice(struct pcep_session *s, enum pcep_type type,
			      const struct pcep_notice *notice);
/* Answers a PCRep that nothing asked for (RFC 5440 section 7.4.2). */
void pcep_session_unknown_request(struct pcep_session *s, uint32_t id);

const char *pcep_state_name(enum pcep_state state);

#endif
