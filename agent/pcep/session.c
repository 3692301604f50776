// SPDX-License-Identifier: GPL-2.0
#include "pcep/session.h"

#include <stdarg.h>

#include <event2/buffer.h>

#include "lib/log.h"
#include "lib/timer.h"
#include "pcep/linger.h"

#define DEFAULT_WAIT_MS 60000
#define MAX_UNKNOWN_PER_MINUTE 5

#define INPUT_LIMIT (256 << 10)
#define OUTPUT_ROOM (64 << 10) /* below this, messages that can wait are sent */
#define OUTPUT_PAUSE (256 << 10) /* above this, no more requests are read */
#define OUTPUT_LIMIT (64 << 20) /* above this, the session is closed */
#define MESSAGES_PER_TURN 256 /* messages read before the event loop runs other work */

const char *pcep_state_name(enum pcep_state state)
{
	static const char *const names[] = {
		"idle", "starttls-wait", "tls-handshake", "open-wait", "keep-wait", "up",
	};

	return names[state];
}

static size_t backlog(const struct pcep_session *s)
{
	return evbuffer_get_length(bufferevent_get_output(s->bev)) +
	       evbuffer_get_length(s->window.waiting);
}

bool pcep_session_has_room(const struct pcep_session *s)
{
	return s->state == PCEP_UP && backlog(s) < OUTPUT_ROOM &&
	       !evbuffer_get_length(s->window.waiting);
}

static bool write_message(struct pcep_session *s, const struct wr *message)
{
	if (!s->whole_messages || s->state != PCEP_UP)
		return !bufferevent_write(s->bev, message->buf, message->len);
	if (evbuffer_add(s->window.waiting, message->buf, message->len))
		return false;
	pcep_window_send(&s->window, s->bev);
	return true;
}

void pcep_session_send(struct pcep_session *s, const struct wr *message)
{
	uint8_t type;

	if (s->state == PCEP_IDLE || s->state == PCEP_TLS_HANDSHAKE)
		return;
	if (message->overrun || message->len < PCEP_HEADER_LEN) {
		log_error("a message to %s does not fit", addr_str(&s->peer_addr));
		return;
	}
	type = message->buf[1];
	s->sent[type < PCEP_TYPE_MAX ? type : 0]++;
	if (type != PCEP_KEEPALIVE)
		snprintf(s->last_sent, sizeof(s->last_sent), "%s", pcep_type_name(type));
	if (s->ops->trace)
		s->ops->trace(s, true, rd_over(message->buf, message->len));
	/* The caller may be walking its paths, so the session ends later, on the timer. */
	if (backlog(s) > OUTPUT_LIMIT || !write_message(s, message))
		event_active(s->dead_timer, EV_WRITE, 0);
}

void pcep_session_send_item(struct pcep_session *s, enum pcep_type type,
			    const struct pcep_item *item)
{
	uint8_t buf[PCEP_MAX_MESSAGE];
	struct wr wr = wr_over(buf, sizeof(buf));

	pcep_put_item(&wr, type, &s->dialect, item);
	pcep_session_send(s, &wr);
	if (item->lsp.name)
		snprintf(s->last_sent, sizeof(s->last_sent), "%s for path %s", pcep_type_name(type),
			 item->lsp.name);
}

void pcep_session_send_notice(struct pcep_session *s, enum pcep_type type,
			      const struct pcep_notice *notice)
{
	uint8_t buf[2048];
	struct wr wr = wr_over(buf, sizeof(buf));

	pcep_put_notice(&wr, type, s->dialect.cp, notice);
	pcep_session_send(s, &wr);
}

static void send_header_only(struct pcep_session *s, enum pcep_type type)
{
	uint8_t buf[PCEP_HEADER_LEN];
	struct wr wr = wr_over(buf, sizeof(buf));

	pcep_end(&wr, pcep_begin_message(&wr, type));
	pcep_session_send(s, &wr);
}

static void send_error(struct pcep_session *s, enum pcep_code code)
{
	const struct pcep_notice notice = { .code = code };

	pcep_session_send_notice(s, PCEP_ERROR, &notice);
}

static void send_open(struct pcep_session *s)
{
	uint8_t buf[512];
	struct wr wr = wr_over(buf, sizeof(buf));

	pcep_put_open(&wr, s->dialect.cp, &s->local);
	pcep_session_send(s, &wr);
}

void pcep_session_close(struct pcep_session *s, enum pcep_close_reason reason, const char *fmt, ...)
{
	char why[2 * ERR_MAX];
	uint8_t buf[16];
	va_list ap;

	if (s->state == PCEP_IDLE)
		return;
	if (reason != PCEP_CLOSE_SILENT && s->state >= PCEP_OPEN_WAIT) {
		struct wr wr = wr_over(buf, sizeof(buf));

		pcep_put_close(&wr, reason);
		pcep_session_send(s, &wr);
	}
	event_del(s->wait_timer);
	event_del(s->keepalive_timer);
	event_del(s->dead_timer);
	event_del(s->resume);
	pcep_window_flush(&s->window, s->bev);
	pcep_linger(s->bev);
	s->bev = NULL;
	s->state = PCEP_IDLE;

	va_start(ap, fmt);
	vsnprintf(why, sizeof(why), fmt, ap);
	va_end(ap);
	s->ops->down(s, why);
}

/* A peer that cannot read one of our messages often says nothing of it. */
static void close_for_peer(struct pcep_session *s, const char *why)
{
	pcep_session_close(s, PCEP_CLOSE_SILENT, "%s; our last message was the %s", why,
			   s->last_sent);
}

/* Sends a PCErr and ends the session. Before the session is up, most errors need no Close. */
static void close_with_error(struct pcep_session *s, enum pcep_code code, const char *why)
{
	const bool close =
		s->state == PCEP_UP || PCEP_CODE_TYPE(code) == 10 || code == PCEP_E_MISMATCHED_PST;

	send_error(s, code);
	pcep_session_close(s, close ? PCEP_CLOSE_UNEXPLAINED : PCEP_CLOSE_SILENT,
			   "%s (sent error %u/%u)", why, PCEP_CODE_TYPE(code),
			   PCEP_CODE_VALUE(code));
}

static void enter(struct pcep_session *s, enum pcep_state state)
{
	s->state = state;
	if (state != PCEP_UP) {
		timer_start(s->wait_timer, s->wait_ms);
		return;
	}
	event_del(s->wait_timer);
	/*
	 * Send Keepalives even among other messages: some PCEs reset their dead timer on
	 * nothing else.
	 */
	if (s->local.keepalive)
		timer_start(s->keepalive_timer, s->local.keepalive * 1000ULL);
	s->ops->up(s);
}

static void advance(struct pcep_session *s)
{
	if (!s->local_ok)
		enter(s, PCEP_KEEP_WAIT);
	else if (!s->remote_ok)
		enter(s, PCEP_OPEN_WAIT);
	else
		enter(s, PCEP_UP);
}

/* A dead timer shorter than the keepalive interval would end the session by itself. */
static bool timers_are_sane(const struct pcep_open *open)
{
	return !open->keepalive || !open->dead_timer || open->dead_timer >= open->keepalive;
}

static void propose_timers(struct pcep_session *s)
{
	struct pcep_notice notice = { .code = PCEP_E_NEGOTIABLE, .has_open = true };

	if (s->refused_open) {
		close_with_error(s, PCEP_E_SECOND_BAD_OPEN,
				 "the peer's dead timer is below its keepalive");
		return;
	}
	s->refused_open = true;
	notice.open.keepalive = s->peer.keepalive;
	notice.open.dead_timer = MIN(4 * s->peer.keepalive, UINT8_MAX);
	notice.open.session_id = s->peer.session_id;
	pcep_session_send_notice(s, PCEP_ERROR, &notice);
	advance(s);
}

static void receive_open(struct pcep_session *s, struct rd body)
{
	struct pcep_fault fault;

	if (s->remote_ok) {
		close_with_error(s, PCEP_E_BAD_OPEN, "the peer sent a second Open");
	} else if (!pcep_read_open(body, s->dialect.cp, &s->peer, &fault) ||
		   !s->ops->check_open(s, &fault)) {
		close_with_error(s, fault.code, fault.why);
	} else if (!timers_are_sane(&s->peer)) {
		propose_timers(s);
	} else {
		s->remote_ok = true;
		send_header_only(s, PCEP_KEEPALIVE);
		advance(s);
	}
}

static void receive_early_error(struct pcep_session *s, struct rd body)
{
	struct pcep_notice notice;
	struct pcep_fault fault;

	if (!pcep_read_notice(&body, s->dialect.cp, &notice, &fault)) {
		close_with_error(s, PCEP_E_BAD_OPEN, fault.why);
	} else if (notice.code != PCEP_E_NEGOTIABLE || s->state < PCEP_OPEN_WAIT) {
		s->ops->notice(s, PCEP_ERROR, &notice);
		pcep_session_close(s, PCEP_CLOSE_SILENT, "the peer refused with error %u/%u (%s)",
				   PCEP_CODE_TYPE(notice.code), PCEP_CODE_VALUE(notice.code),
				   pcep_error_name(notice.code, s->dialect.cp));
	} else if (!notice.has_open || !timers_are_sane(&notice.open) || s->resent_open) {
		close_with_error(s, PCEP_E_BAD_PROPOSAL, "the peer proposed unacceptable timers");
	} else {
		s->resent_open = true;
		s->local_ok = false;
		s->local.keepalive = notice.open.keepalive;
		s->local.dead_timer = notice.open.dead_timer;
		send_open(s);
		enter(s, s->remote_ok ? PCEP_KEEP_WAIT : PCEP_OPEN_WAIT);
	}
}

static void attach(struct pcep_session *s, struct bufferevent *bev);

/* RFC 8253 section 3.2. With TLS configured, the session never falls back to clear text. */
static void receive_before_tls(struct pcep_session *s, uint8_t type)
{
	struct bufferevent *secure;

	if (type != PCEP_STARTTLS) {
		close_with_error(s, type == PCEP_OPEN ? PCEP_E_BAD_OPEN : PCEP_E_TLS_OTHER_MESSAGE,
				 "the peer did not start TLS");
		return;
	}
	secure = pcep_tls_wrap(s->tls, s->bev, &s->peer_addr);
	if (!secure) {
		pcep_session_close(s, PCEP_CLOSE_SILENT, "TLS could not be started");
		return;
	}
	attach(s, secure);
	enter(s, PCEP_TLS_HANDSHAKE);
}

static void receive_opening(struct pcep_session *s, uint8_t type, struct rd body)
{
	if (type == PCEP_ERROR) {
		receive_early_error(s, body);
	} else if (s->state == PCEP_STARTTLS_WAIT) {
		receive_before_tls(s, type);
	} else if (type == PCEP_OPEN) {
		receive_open(s, body);
	} else if (type == PCEP_KEEPALIVE && (s->remote_ok || s->refused_open)) {
		/* A repeated Keepalive must not restart the wait for an acceptable Open. */
		if (!s->local_ok) {
			s->local_ok = true;
			advance(s);
		}
	} else if (type == PCEP_STARTTLS) {
		close_with_error(s, PCEP_E_TLS_LATE, "the peer wants TLS, which is not configured");
	} else {
		close_with_error(s, PCEP_E_BAD_OPEN,
				 "the peer sent another message before the session was up");
	}
}

/* Counts an event, and says whether a minute's limit is reached (RFC 5440 sections 6.9, 7.4.2). */
static bool too_many(struct pcep_rate *rate)
{
	const uint64_t now = monotonic_ms();

	if (!rate->count || now - rate->since_ms > 60000)
		*rate = (struct pcep_rate){ .since_ms = now };
	return ++rate->count >= MAX_UNKNOWN_PER_MINUTE;
}

void pcep_session_unknown_request(struct pcep_session *s, uint32_t id)
{
	const struct pcep_notice notice = {
		.code = PCEP_E_UNKNOWN_REQUEST, .by_rp = true, .nids = 1, .ids = { id }
	};

	pcep_session_send_notice(s, PCEP_ERROR, &notice);
	if (too_many(&s->unknown_requests))
		pcep_session_close(s, PCEP_CLOSE_UNKNOWN_REQUESTS, "too many unknown replies");
}

static void receive_items(struct pcep_session *s, enum pcep_type type, struct rd body)
{
	struct pcep_parsed parsed;
	struct pcep_fault fault;

	do {
		const bool ok = pcep_read_item(&body, type, &s->dialect, &parsed, &fault);

		s->ops->item(s, type, &parsed.item, ok ? NULL : &fault);
	} while (body.left && s->state == PCEP_UP);
}

/* A bad notice gets no PCErr, or two peers could trade them for ever. */
static void receive_notices(struct pcep_session *s, enum pcep_type type, struct rd body)
{
	struct pcep_notice notice;
	struct pcep_fault fault;

	while (body.left && s->state == PCEP_UP) {
		if (!pcep_read_notice(&body, s->dialect.cp, &notice, &fault)) {
			log_warn("%s: %s", addr_str(&s->peer_addr), fault.why);
			return;
		}
		s->ops->notice(s, type, &notice);
	}
}

static void receive_up(struct pcep_session *s, uint8_t type, struct rd body)
{
	if (type == PCEP_KEEPALIVE)
		return;
	if (type == PCEP_ERROR || type == PCEP_NOTIFY) {
		receive_notices(s, type, body);
	} else if (type < PCEP_TYPE_MAX && s->ops->item_types & BIT(type)) {
		receive_items(s, type, body);
	} else if (type == PCEP_STARTTLS) {
		close_with_error(s, PCEP_E_TLS_LATE, "the peer sent StartTLS in mid-session");
	} else {
		send_error(s, type == PCEP_OPEN ? PCEP_E_BAD_OPEN : PCEP_E_CAPABILITY);
		if (too_many(&s->unknown_messages))
			pcep_session_close(s, PCEP_CLOSE_UNKNOWN_MESSAGES,
					   "too many unexpected messages, the last of type %u",
					   type);
	}
}

static void framing_error(struct pcep_session *s, enum pcep_code opening, const char *why)
{
	if (s->state == PCEP_UP)
		pcep_session_close(s, PCEP_CLOSE_MALFORMED, "malformed message: %s", why);
	else
		close_with_error(s, opening, why);
}

static void receive_close(struct pcep_session *s, struct rd body)
{
	struct pcep_fault fault;
	char why[ERR_MAX];
	uint8_t reason = 0;

	pcep_read_close(body, &reason, &fault);
	snprintf(why, sizeof(why), "closed by the peer: %s", pcep_close_name(reason));
	if (reason == PCEP_CLOSE_DEAD_TIMER)
		pcep_session_close(s, PCEP_CLOSE_SILENT, "%s", why);
	else
		close_for_peer(s, why);
}

static void receive(struct pcep_session *s, struct rd message)
{
	struct rd body = message;
	const uint8_t type = pcep_read_header(&body).type;
	struct pcep_fault fault;

	s->received[type < PCEP_TYPE_MAX ? type : 0]++;
	if (s->ops->trace)
		s->ops->trace(s, false, message);
	/* The body of an unknown message need not be made of objects. */
	if (type && type < PCEP_TYPE_MAX && !pcep_check_objects(body, &fault)) {
		framing_error(s, PCEP_E_BAD_OPEN, fault.why);
	} else if (type == PCEP_CLOSE) {
		receive_close(s, body);
	} else if (s->state == PCEP_UP) {
		receive_up(s, type, body);
	} else {
		receive_opening(s, type, body);
	}
}

/* Takes one message off the input, if all of it has come. */
static bool take_message(struct pcep_session *s)
{
	struct evbuffer *input = bufferevent_get_input(s->bev);
	uint8_t buf[PCEP_MAX_MESSAGE];
	struct rd rd = rd_over(buf, PCEP_HEADER_LEN);
	struct pcep_header header;

	if (evbuffer_copyout(input, buf, PCEP_HEADER_LEN) < PCEP_HEADER_LEN)
		return false;
	header = pcep_read_header(&rd);
	if (header.version != PCEP_VERSION) {
		framing_error(s, PCEP_E_VERSION, "the message is not of PCEP version 1");
		return false;
	}
	if (header.len < PCEP_HEADER_LEN) {
		framing_error(s, PCEP_E_BAD_OPEN, "the message is shorter than its header");
		return false;
	}
	if (evbuffer_get_length(input) < header.len)
		return false;
	evbuffer_remove(input, buf, header.len);
	receive(s, rd_over(buf, header.len));
	return true;
}

static bool may_read(const struct pcep_session *s)
{
	return s->state != PCEP_IDLE && s->state != PCEP_TLS_HANDSHAKE &&
	       (s->ops->reads_while_blocked || backlog(s) < OUTPUT_PAUSE);
}

static void on_readable(struct bufferevent *bev, void *arg)
{
	struct pcep_session *s = arg;
	unsigned int taken = 0;

	while (taken < MESSAGES_PER_TURN && may_read(s) && take_message(s))
		taken++;
	if (s->state == PCEP_IDLE || s->state == PCEP_TLS_HANDSHAKE)
		return;
	/* Reading stays off while messages wait, so an end of file cannot overtake them. */
	if (taken == MESSAGES_PER_TURN || !may_read(s))
		bufferevent_disable(s->bev, EV_READ);
	else
		bufferevent_enable(s->bev, EV_READ);
	if (taken == MESSAGES_PER_TURN)
		timer_start(s->resume, 0);
	if (taken && s->state == PCEP_UP && s->peer.keepalive && s->peer.dead_timer)
		timer_start(s->dead_timer, s->peer.dead_timer * 1000ULL);
}

static void on_resume(evutil_socket_t fd, short what, void *arg)
{
	on_readable(NULL, arg);
}

static void on_writable(struct bufferevent *bev, void *arg)
{
	struct pcep_session *s = arg;

	if (s->state != PCEP_UP)
		return;
	if (!(bufferevent_get_enabled(bev) & EV_READ))
		timer_start(s->resume, 0);
	if (s->ops->writable)
		s->ops->writable(s);
}

static void on_window_timer(evutil_socket_t fd, short what, void *arg)
{
	struct pcep_session *s = arg;

	pcep_window_send(&s->window, s->bev);
}

static void begin_opening(struct pcep_session *s)
{
	enter(s, PCEP_OPEN_WAIT);
	send_open(s);
}

static void on_event(struct bufferevent *bev, short what, void *arg)
{
	const int error = EVUTIL_SOCKET_ERROR();
	struct pcep_session *s = arg;
	char why[ERR_MAX];

	if (what & BEV_EVENT_CONNECTED) {
		if (s->state == PCEP_TLS_HANDSHAKE)
			begin_opening(s);
		on_readable(bev, s);
	} else if (pcep_tls_failure(bev, why, sizeof(why))) {
		pcep_session_close(s, PCEP_CLOSE_SILENT, "TLS failed: %s", why);
	} else if (what & BEV_EVENT_EOF || !error) {
		close_for_peer(s, "the peer closed the connection");
	} else {
		close_for_peer(s, strerror(error));
	}
}

static void on_wait_timer(evutil_socket_t fd, short what, void *arg)
{
	struct pcep_session *s = arg;

	if (s->state == PCEP_TLS_HANDSHAKE)
		pcep_session_close(s, PCEP_CLOSE_SILENT, "the TLS handshake timed out");
	else if (s->state == PCEP_STARTTLS_WAIT)
		close_with_error(s, PCEP_E_TLS_TIMEOUT, "no StartTLS came in time");
	else if (s->state == PCEP_OPEN_WAIT)
		close_with_error(s, PCEP_E_NO_OPEN, "no Open came in time");
	else
		close_with_error(s, PCEP_E_NO_KEEPALIVE, "no Keepalive came in time");
}

static void on_keepalive_timer(evutil_socket_t fd, short what, void *arg)
{
	struct pcep_session *s = arg;

	if (backlog(s) < OUTPUT_PAUSE)
		send_header_only(s, PCEP_KEEPALIVE);
}

static void on_dead_timer(evutil_socket_t fd, short what, void *arg)
{
	if (what & EV_WRITE)
		pcep_session_close(arg, PCEP_CLOSE_SILENT, "the peer does not read its messages");
	else
		pcep_session_close(arg, PCEP_CLOSE_DEAD_TIMER, "dead timer expired");
}

static void attach(struct pcep_session *s, struct bufferevent *bev)
{
	s->bev = bev;
	bufferevent_setcb(bev, on_readable, on_writable, on_event, s);
	bufferevent_setwatermark(bev, EV_READ, 0, INPUT_LIMIT);
	bufferevent_setwatermark(bev, EV_WRITE, OUTPUT_ROOM / 2, OUTPUT_PAUSE);
	bufferevent_set_timeouts(bev, NULL, NULL);
	bufferevent_enable(bev, EV_READ | EV_WRITE);
}

static struct addr socket_end(int fd, bool peer)
{
	struct sockaddr_storage ss = { 0 };
	struct sockaddr *sa = (struct sockaddr *)&ss;
	socklen_t len = sizeof(ss);
	int ret;

	if (peer)
		ret = getpeername(fd, sa, &len);
	else
		ret = getsockname(fd, sa, &len);
	if (ret)
		return (struct addr){ 0 };
	return addr_from_socket(sa);
}

void pcep_session_start(struct pcep_session *s, struct bufferevent *bev)
{
	s->local_addr = socket_end(bufferevent_getfd(bev), false);
	s->peer_addr = socket_end(bufferevent_getfd(bev), true);
	s->local_ok = s->remote_ok = s->refused_open = s->resent_open = false;
	s->unknown_messages.count = s->unknown_requests.count = 0;
	memset(&s->peer, 0, sizeof(s->peer));
	attach(s, bev);
	if (!s->tls) {
		begin_opening(s);
		return;
	}
	enter(s, PCEP_STARTTLS_WAIT);
	send_header_only(s, PCEP_STARTTLS);
}

bool pcep_session_init(struct pcep_session *s, struct event_base *base,
		       const struct pcep_session_ops *ops, const struct codepoints *cp)
{
	*s = (struct pcep_session){
		.ops = ops,
		.dialect.cp = cp,
		.wait_ms = DEFAULT_WAIT_MS,
		.window = { evbuffer_new(), evtimer_new(base, on_window_timer, s) },
		.wait_timer = evtimer_new(base, on_wait_timer, s),
		.keepalive_timer = event_new(base, -1, EV_PERSIST, on_keepalive_timer, s),
		.dead_timer = evtimer_new(base, on_dead_timer, s),
		.resume = evtimer_new(base, on_resume, s),
	};
	return s->window.waiting && s->window.timer && s->wait_timer && s->keepalive_timer &&
	       s->dead_timer && s->resume;
}

void pcep_session_fini(struct pcep_session *s)
{
	pcep_session_close(s, PCEP_CLOSE_UNEXPLAINED, "shutting down");
	if (s->window.waiting)
		evbuffer_free(s->window.waiting);
	timer_free(s->window.timer);
	timer_free(s->wait_timer);
	timer_free(s->keepalive_timer);
	timer_free(s->dead_timer);
	timer_free(s->resume);
}
