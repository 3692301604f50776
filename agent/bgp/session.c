// SPDX-License-Identifier: GPL-2.0
#include "bgp/session.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "lib/timer.h"
#include "pcep/tcp.h"

#define HOLD_TIME_S 90
#define OPENING_TIME_S 30
#define MAX_RETRY_S 4
#define MAX_OWN_MESSAGES 256 /* the octets that we send at a time */

/*
 * A reflector keeps a route from the client whose identifier is that of the route's originator.
 * No router has the IPv4 dummy address, 192.0.0.8 (RFC 7600).
 */
#define IDENTIFIER 0xc0000008

#define NEW_MESSAGES() wr_over(SCRATCH(MAX_OWN_MESSAGES), MAX_OWN_MESSAGES)

/* Our messages are so few that they fit the socket, unless the peer has long stopped reading. */
static bool send_all(const struct bgp_session *s, const struct wr *wr, struct err *err)
{
	const ssize_t sent = send(s->fd, wr->buf, wr->len, MSG_NOSIGNAL);

	if (sent < 0)
		return fail_errno(err, "cannot send");
	if ((size_t)sent < wr->len)
		return invalid(err, "the daemon has stopped reading");
	return true;
}

/* Always returns false. @header is that of the message at fault, if that matters. */
static bool notify(const struct bgp_session *s, enum bgp_error error, struct rd header,
		   struct err *err)
{
	struct wr wr = NEW_MESSAGES();

	bgp_write_notification(&wr, error, header);
	if (s->state >= BGP_OPEN_SENT)
		send_all(s, &wr, err);
	return invalid(err, "sent NOTIFICATION %u/%u (%s)", error >> 8, error & 0xff,
		       bgp_error_name(error));
}

static bool refuse(const struct bgp_session *s, enum bgp_error error, struct err *err)
{
	return notify(s, error, (struct rd){ 0 }, err);
}

static void disconnect(struct bgp_session *s)
{
	timer_free(s->socket_event);
	s->socket_event = NULL;
	if (s->fd >= 0)
		close(s->fd);
	s->fd = -1;
	s->buffered = 0;
	s->state = BGP_IDLE;
}

static void end(struct bgp_session *s, const char *why)
{
	const bool was_up = s->state == BGP_ESTABLISHED;

	disconnect(s);
	event_del(s->hold_timer);
	event_del(s->keepalive_timer);
	reason_set(&s->last_end, why);
	timer_start(s->retry_timer, s->retry_s * 1000ULL);
	s->retry_s = MIN(2 * s->retry_s, MAX_RETRY_S);
	if (was_up)
		s->ops->down(s);
}

static bool send_keepalive(struct bgp_session *s, struct err *err)
{
	struct wr wr = NEW_MESSAGES();

	if (s->hold_time)
		timer_start(s->keepalive_timer, s->hold_time * 1000ULL / 3);
	bgp_write_keepalive(&wr);
	return send_all(s, &wr, err);
}

static bool take_open(struct bgp_session *s, struct rd body, struct err *err)
{
	enum bgp_error error = bgp_read_open(body, &s->peer);

	if (!error && s->peer.as != s->as) {
		refuse(s, BGP_E_PEER_AS, err);
		return invalid(err, "the daemon is in AS %u, not %u", s->peer.as, s->as);
	}
	if (!error && s->peer.identifier == IDENTIFIER)
		error = BGP_E_IDENTIFIER;
	if (error)
		return refuse(s, error, err);
	if (!s->peer.families) {
		refuse(s, BGP_E_CAPABILITY, err);
		return invalid(err, "the daemon offers neither unicast nor VPN routes");
	}
	s->hold_time = MIN(s->peer.hold_time, HOLD_TIME_S);
	s->state = BGP_OPEN_CONFIRM;
	return send_keepalive(s, err);
}

/* A daemon that has restarted may wait for our End-of-RIB before it selects its routes. */
static bool establish(struct bgp_session *s, struct err *err)
{
	struct wr wr = NEW_MESSAGES();

	for (enum route_family family = 0; family < ROUTE_FAMILIES; family++)
		if (s->peer.families & BIT(family))
			bgp_write_end_of_rib(&wr, family);
	if (!send_all(s, &wr, err))
		return false;
	s->state = BGP_ESTABLISHED;
	s->retry_s = 1;
	s->ops->up(s);
	return true;
}

static bool take_update(struct bgp_session *s, struct rd body, struct err *err)
{
	struct bgp_update update;
	const enum bgp_error error = bgp_read_update(body, s->peer.long_as, &update);

	if (error)
		return refuse(s, error, err);
	s->ops->update(s, &update);
	return true;
}

static bool take_message(struct bgp_session *s, struct bgp_message *message, struct err *err)
{
	if (message->type == BGP_NOTIFICATION) {
		const uint16_t error = rd_u16(&message->body);

		return invalid(err, "got NOTIFICATION %u/%u (%s)", error >> 8, error & 0xff,
			       bgp_error_name(error));
	}
	if (s->state == BGP_OPEN_SENT && message->type == BGP_OPEN)
		return take_open(s, message->body, err);
	if (s->state == BGP_OPEN_CONFIRM && message->type == BGP_KEEPALIVE)
		return establish(s, err);
	if (s->state != BGP_ESTABLISHED || message->type == BGP_OPEN)
		return refuse(s, BGP_E_STATE, err);
	return message->type != BGP_UPDATE || take_update(s, message->body, err);
}

static void restart_hold_timer(struct bgp_session *s)
{
	if (s->hold_time)
		timer_start(s->hold_timer, s->hold_time * 1000ULL);
	else
		event_del(s->hold_timer);
}

/* One buffer is read in each turn of the loop, so that a full table holds up nothing else. */
static bool receive(struct bgp_session *s, struct err *err)
{
	const ssize_t len =
		recv(s->fd, s->buffer + s->buffered, sizeof(s->buffer) - s->buffered, 0);
	struct bgp_message message;
	enum bgp_error error;
	struct rd stream;

	if (len < 0 && (errno == EAGAIN || errno == EINTR))
		return true;
	if (len <= 0 && s->state == BGP_OPEN_SENT)
		return invalid(err,
			       "the daemon hung up at once; is the source address its neighbour?");
	if (len < 0)
		return fail_errno(err, "the connection failed");
	if (!len)
		return invalid(err, "the daemon closed the connection");
	s->buffered += len;
	stream = rd_over(s->buffer, s->buffered);
	while (bgp_next_message(&stream, &message, &error))
		if (!take_message(s, &message, err))
			return false;
	if (error)
		return notify(s, error, stream, err);
	if (stream.left < s->buffered)
		restart_hold_timer(s);
	memmove(s->buffer, stream.pos, stream.left);
	s->buffered = stream.left;
	return true;
}

static void on_socket(evutil_socket_t fd, short what, void *arg);

static bool await(struct bgp_session *s, short what, struct err *err)
{
	timer_free(s->socket_event);
	s->socket_event = event_new(event_get_base(s->hold_timer), s->fd, what, on_socket, s);
	if (!s->socket_event || event_add(s->socket_event, NULL))
		return no_memory(err);
	return true;
}

static bool send_open(struct bgp_session *s, struct err *err)
{
	struct wr wr = NEW_MESSAGES();
	socklen_t size = sizeof(int);
	int error = 0;

	getsockopt(s->fd, SOL_SOCKET, SO_ERROR, &error, &size);
	errno = error;
	if (error)
		return fail_errno(err, "cannot connect");
	if (!pcep_tcp_check_peer(s->fd, err))
		return false;
	bgp_write_open(&wr, s->as, IDENTIFIER, HOLD_TIME_S);
	s->state = BGP_OPEN_SENT;
	return send_all(s, &wr, err) && await(s, EV_READ | EV_PERSIST, err);
}

static void on_socket(evutil_socket_t fd, short what, void *arg)
{
	struct bgp_session *s = arg;
	struct err err;

	if (s->state == BGP_CONNECTING ? !send_open(s, &err) : !receive(s, &err))
		end(s, err.msg);
}

static void on_retry_timer(evutil_socket_t fd, short what, void *arg)
{
	static const struct pcep_md5_key no_key;
	struct bgp_session *s = arg;
	const struct bgp_endpoint to = s->ops->endpoint(s);
	struct err err;

	s->as = to.as;
	s->state = BGP_CONNECTING;
	s->fd = pcep_tcp_connect(&to.address, to.port, &to.source, &no_key, &err);
	timer_start(s->hold_timer, OPENING_TIME_S * 1000ULL);
	if (s->fd < 0 || !await(s, EV_WRITE, &err))
		end(s, err.msg);
}

static void on_hold_timer(evutil_socket_t fd, short what, void *arg)
{
	struct bgp_session *s = arg;
	struct err err;

	/* If it was we who were busy, the daemon's keepalive is waiting in the socket. */
	if (s->state == BGP_ESTABLISHED && recv(s->fd, SCRATCH(1), 1, MSG_PEEK) > 0) {
		restart_hold_timer(s);
		return;
	}
	refuse(s, BGP_E_HOLD_TIMER, &err);
	end(s, s->state == BGP_CONNECTING ? "cannot connect: no answer" : err.msg);
}

static void on_keepalive_timer(evutil_socket_t fd, short what, void *arg)
{
	struct err err;

	if (!send_keepalive(arg, &err))
		end(arg, err.msg);
}

bool bgp_session_init(struct bgp_session *s, struct event_base *base,
		      const struct bgp_session_ops *ops)
{
	*s = (struct bgp_session){
		.ops = ops,
		.retry_s = 1,
		.fd = -1,
		.hold_timer = evtimer_new(base, on_hold_timer, s),
		.keepalive_timer = evtimer_new(base, on_keepalive_timer, s),
		.retry_timer = evtimer_new(base, on_retry_timer, s),
	};
	if (!s->hold_timer || !s->keepalive_timer || !s->retry_timer)
		return false;
	timer_start(s->retry_timer, 0);
	return true;
}

void bgp_session_reset(struct bgp_session *s, enum bgp_error cease)
{
	struct err err;

	refuse(s, cease, &err);
	s->retry_s = 1;
	if (s->state != BGP_IDLE)
		end(s, err.msg);
	timer_start(s->retry_timer, 0);
}

void bgp_session_fini(struct bgp_session *s, enum bgp_error cease)
{
	struct err ignored;

	refuse(s, cease, &ignored);
	disconnect(s);
	timer_free(s->hold_timer);
	timer_free(s->keepalive_timer);
	timer_free(s->retry_timer);
	free(s->last_end);
}
