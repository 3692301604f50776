// SPDX-License-Identifier: GPL-2.0
#include "oam/bfd_tx.h"

#include <stdlib.h>
#include <unistd.h>

#include "lib/log.h"
#include "oam/datagram.h"

#define FIRST_SOURCE_PORT 49152
/* Packets that wait for a dead neighbour count against the socket, and must not fill it. */
#define SEND_BUFFER (8 << 20)
#define MIN_FINAL_GAP_NS NSEC_PER_MSEC
#define RENEWALS_PER_LEASE 4

static int open_raw(int family)
{
	const int fd = socket(family, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, IPPROTO_RAW);
	const int size = SEND_BUFFER, priority = 7; /* TC_PRIO_CONTROL */

	setsockopt(fd, SOL_SOCKET, SO_SNDBUFFORCE, &size, sizeof(size));
	setsockopt(fd, SOL_SOCKET, SO_PRIORITY, &priority, sizeof(priority));
	return fd;
}

bool bfd_tx_open(struct bfd_tx *tx, struct err *err)
{
	*tx = (struct bfd_tx){ .raw4 = open_raw(AF_INET), .raw6 = open_raw(AF_INET6) };
	if (tx->raw4 < 0 || tx->raw6 < 0)
		return fail_errno(err, "cannot open a raw socket");
	if (!module_open(&tx->module, err))
		return false;
	module_count(&tx->module, tx->inherited);
	return true;
}

bool bfd_stream_inherit(struct bfd_tx *tx, struct bfd_stream *stream, uint32_t slot)
{
	stream->in_module = tx->inherited[slot];
	tx->frames += stream->in_module;
	tx->inherited[slot] = 0;
	return stream->in_module;
}

void bfd_tx_sweep(struct bfd_tx *tx)
{
	for (uint32_t slot = 0; slot < SRPCC_MAX_FRAMES; slot++)
		if (tx->inherited[slot])
			module_del(&tx->module, slot);
	memset(tx->inherited, 0, sizeof(tx->inherited));
}

void bfd_tx_close(struct bfd_tx *tx)
{
	uint32_t frames;

	if (!tx->frames)
		module_lease(&tx->module, 0, &frames);
	module_close(&tx->module);
	if (tx->raw4 >= 0)
		close(tx->raw4);
	if (tx->raw6 >= 0)
		close(tx->raw6);
}

bool bfd_tx_renew(struct bfd_tx *tx, uint64_t now_ns)
{
	uint32_t frames;

	tx->renew_ns = 0;
	if (module_lease(&tx->module, tx->lease_ms, &frames))
		tx->renew_ns = now_ns + tx->lease_ms * NSEC_PER_MSEC / RENEWALS_PER_LEASE;
	return frames >= tx->frames;
}

/* RFC 5880 section 6.8.7, RFC 5881 section 4, RFC 5883 section 5 */
static void build(const struct bfd_stream *stream, const struct bfd_session *s, bool final,
		  bool independent, struct frame *frame)
{
	const uint64_t interval = bfd_tx_interval(s);
	const struct peer_route *route = &stream->route;
	struct bfd_packet packet = bfd_build(s, final);
	const struct datagram datagram = {
		.source = route->source,
		.destination = stream->peer,
		.source_port = FIRST_SOURCE_PORT + route->slot,
		.destination_port = route->link ? BFD_PORT : BFD_MULTIHOP_PORT,
		.dscp = DSCP_NETWORK_CONTROL,
		.payload = &packet,
		.len = sizeof(packet),
	};
	struct wr wr = wr_over(frame->packet, sizeof(frame->packet));

	memset(frame, 0, sizeof(*frame));
	if (!route->ifindex)
		return;
	packet.state_flags |= independent ? BFD_INDEPENDENT : 0;
	datagram_put(&wr, &datagram);
	frame->len = wr.len;
	frame->ifindex = route->ifindex;
	frame->nexthop = route->nexthop;
	frame->min_interval_us = interval * 75 / 100;
	frame->max_interval_us = interval * (packet.multiplier == 1 ? 90 : 100) / 100;
}

static void send_raw(const struct bfd_tx *tx, struct bfd_stream *stream, const struct frame *frame)
{
	const bool ipv4 = stream->peer.family == AF_INET;
	const struct in_pktinfo info4 = { .ipi_ifindex = (int)frame->ifindex };
	const struct in6_pktinfo info6 = { .ipi6_ifindex = frame->ifindex };
	const size_t info_len = ipv4 ? sizeof(info4) : sizeof(info6);
	struct iovec packet = { (void *)frame->packet, frame->len };
	union {
		struct cmsghdr head;
		char buf[CMSG_SPACE(sizeof(info6))];
	} control = { { CMSG_LEN(info_len), ipv4 ? IPPROTO_IP : IPPROTO_IPV6,
			ipv4 ? IP_PKTINFO : IPV6_PKTINFO } };
	struct sockaddr_storage to;
	const struct msghdr msg = {
		.msg_name = &to,
		.msg_namelen = addr_to_socket(&stream->peer, 0, &to),
		.msg_iov = &packet,
		.msg_iovlen = 1,
		.msg_control = &control,
		.msg_controllen = CMSG_SPACE(info_len),
	};

	memcpy(CMSG_DATA(&control.head), ipv4 ? (const void *)&info4 : &info6, info_len);
	if (frame->len && sendmsg(ipv4 ? tx->raw4 : tx->raw6, &msg, 0) > 0)
		stream->sent++;
}

static uint64_t draw_interval(const struct frame *frame)
{
	const uint32_t spread = frame->max_interval_us - frame->min_interval_us;

	return (frame->min_interval_us + arc4random_uniform(spread + 1)) * NSEC_PER_USEC;
}

static void send_periodic(const struct bfd_tx *tx, struct bfd_stream *stream, uint64_t now_ns)
{
	send_raw(tx, stream, &stream->frame);
	stream->last_ns = now_ns;
	stream->next_ns =
		stream->frame.max_interval_us ? now_ns + draw_interval(&stream->frame) : 0;
}

/* The module sends only for sessions that are up, since it cannot take part in a handshake. */
static bool hand_to_module(struct bfd_tx *tx, struct bfd_stream *stream,
			   const struct bfd_session *s, uint64_t now_ns)
{
	struct frame frame;

	if (s->state != BFD_UP || !tx->module.family)
		return false;
	build(stream, s, false, true, &frame);
	if (stream->in_module && !memcmp(&frame, &stream->frame, sizeof(frame)))
		return true;
	if (!tx->renew_ns)
		bfd_tx_renew(tx, now_ns);
	if (!frame.max_interval_us || !module_set(&tx->module, stream->route.slot, &frame))
		return false;
	stream->frame = frame;
	stream->next_ns = 0;
	return true;
}

void bfd_stream_update(struct bfd_tx *tx, struct bfd_stream *stream, const struct bfd_session *s,
		       bool urgent, uint64_t now_ns)
{
	const bool was_in_module = stream->in_module;

	stream->in_module = hand_to_module(tx, stream, s, now_ns);
	tx->frames += stream->in_module - was_in_module;
	if (stream->in_module) {
		if (urgent)
			send_raw(tx, stream, &stream->frame);
		return;
	}
	if (was_in_module)
		module_del(&tx->module, stream->route.slot);
	build(stream, s, false, false, &stream->frame);
	if (urgent || was_in_module)
		send_periodic(tx, stream, now_ns);
	else if (!stream->frame.max_interval_us)
		stream->next_ns = 0;
	else if (!stream->next_ns ||
		 stream->next_ns > stream->last_ns + stream->frame.max_interval_us * NSEC_PER_USEC)
		stream->next_ns = stream->last_ns + draw_interval(&stream->frame);
}

void bfd_stream_tick(struct bfd_tx *tx, struct bfd_stream *stream, uint64_t now_ns)
{
	if (stream->next_ns && stream->next_ns <= now_ns)
		send_periodic(tx, stream, now_ns);
}

void bfd_stream_final(struct bfd_tx *tx, struct bfd_stream *stream, const struct bfd_session *s,
		      uint64_t now_ns)
{
	struct frame frame;

	if (now_ns < stream->last_final_ns + MIN_FINAL_GAP_NS)
		return;
	stream->last_final_ns = now_ns;
	build(stream, s, true, stream->in_module, &frame);
	send_raw(tx, stream, &frame);
}
