// SPDX-License-Identifier: GPL-2.0
/* STAMP's packets in and out, and following the model. */
#include "oam/stamp.h"

#include <errno.h>
#include <netinet/ip6.h>
#include <stdlib.h>
#include <unistd.h>

#include <bpf/libbpf.h>

#include "lib/log.h"
#include "lib/timer.h"
#include "oam/datagram.h"

#define PACKETS_PER_TURN 1024
#define RECEIVE_BUFFER (4 << 20)

uint64_t stamp_clock_offset(void)
{
	struct timespec now;

	clock_gettime(CLOCK_REALTIME, &now);
	return stamp_time(&now) - monotonic_ns();
}

struct addr stamp_loopback(uint32_t family)
{
	return family == AF_INET ? addr_make(AF_INET, &(struct in_addr){ htonl(INADDR_LOOPBACK) }) :
				   addr_make(AF_INET6, &in6addr_loopback);
}

bool stamp_send(struct stamp *stamp, const struct probe_route *route, const struct datagram *d,
		size_t counter_at, struct err *err)
{
	uint8_t bytes[sizeof(struct ip6_hdr) + SRPCC_MAX_PROBE];
	struct wr wr = wr_over(bytes, sizeof(bytes));
	struct probe_packet packet = { bytes, .flow_label = route->counter };

	datagram_put(&wr, d);
	packet.len = wr.len;
	packet.udp_at = wr.len - d->len - UDP_HLEN;
	packet.counter_at = counter_at ? wr.len - d->len + counter_at : 0;
	return probe_send(stamp->dp, route, &packet, err);
}

static struct addr unmapped(const struct srpcc_addr *addr, bool ipv4)
{
	return ipv4 ? addr_make(AF_INET, &addr->word[3]) : addr_make(AF_INET6, addr);
}

static int on_record(void *arg, void *data, size_t size)
{
	const struct srpcc_probe_news *record = data;
	struct rd rd = rd_over(record + 1, MIN(record->len, size - sizeof(*record)));
	struct datagram d = { unmapped(&record->src, record->ipv4),
			      unmapped(&record->dst, record->ipv4) };
	struct stamp *stamp = arg;

	d.source_port = rd_u16(&rd);
	d.destination_port = rd_u16(&rd);
	rd_skip(&rd, 4);
	d.payload = rd.pos;
	d.len = rd.left;
	if (d.destination_port == stamp->model->node.stamp.port)
		stamp_reflector_receive(stamp, record, &d);
	else
		stamp_sender_receive(stamp, rd, record->time + stamp_clock_offset());
	stamp->records_left--;
	return stamp->records_left ? 0 : -EAGAIN;
}

static void on_ring(evutil_socket_t fd, short what, void *arg)
{
	struct stamp *stamp = arg;

	stamp->records_left = PACKETS_PER_TURN;
	ring_buffer__consume(stamp->ring);
}

static bool read_reply(struct stamp *stamp)
{
	uint8_t payload[SRPCC_MAX_PROBE];
	struct iovec buffer = { payload, sizeof(payload) };
	union {
		struct cmsghdr head;
		char buf[CMSG_SPACE(sizeof(struct timespec))];
	} control = { 0 };
	struct msghdr msg = { .msg_iov = &buffer,
			      .msg_iovlen = 1,
			      .msg_control = &control,
			      .msg_controllen = sizeof(control) };
	const ssize_t len = recvmsg(stamp->socket, &msg, 0);
	struct timespec arrived;

	if (len < 0)
		return false;
	memcpy(&arrived, CMSG_DATA(&control.head), sizeof(arrived));
	stamp_sender_receive(stamp, rd_over(payload, len), stamp_time(&arrived));
	return true;
}

static void on_socket(evutil_socket_t fd, short what, void *stamp)
{
	for (int n = 0; n < PACKETS_PER_TURN; n++)
		if (!read_reply(stamp))
			break;
}

void stamp_catch_up(struct stamp *stamp)
{
	on_ring(-1, 0, stamp);
	if (stamp->socket >= 0)
		on_socket(-1, 0, stamp);
}

/* Binds @fd to any port of both families, and returns that port, or 0. */
static uint16_t bind_any_port(int fd)
{
	const int on = 1, off = 0, size = RECEIVE_BUFFER;
	struct sockaddr_in6 addr = { AF_INET6 };
	socklen_t len = sizeof(addr);

	setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &size, sizeof(size));
	if (setsockopt(fd, IPPROTO_IPV6, IPV6_V6ONLY, &off, sizeof(off)) ||
	    setsockopt(fd, SOL_SOCKET, SO_TIMESTAMPNS, &on, sizeof(on)))
		return 0;
	if (bind(fd, (struct sockaddr *)&addr, len) ||
	    getsockname(fd, (struct sockaddr *)&addr, &len))
		return 0;
	return ntohs(addr.sin6_port);
}

bool stamp_open_socket(struct stamp *stamp, struct err *err)
{
	int fd;

	if (stamp->socket >= 0)
		return true;
	fd = socket(AF_INET6, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (fd < 0)
		return fail_errno(err, "cannot open a socket for replies");
	stamp->port = bind_any_port(fd);
	if (stamp->port)
		stamp->on_socket =
			event_new(stamp->base, fd, EV_READ | EV_PERSIST, on_socket, stamp);
	if (!stamp->on_socket) {
		err_errno(err, "cannot open a socket for replies");
		close(fd);
		return false;
	}
	event_add(stamp->on_socket, NULL);
	stamp->socket = fd;
	probe_listen(stamp->dp, stamp->port);
	return true;
}

static void on_model(struct listener *listener, const struct model_event *event)
{
	struct stamp *stamp = container_of(listener, struct stamp, listener);
	const struct stamp_config *config = &stamp->model->node.stamp;
	struct path *path;

	if (event->change == CHANGE_PATH) {
		stamp_sender_follow(stamp, event->path);
	} else if (event->change == CHANGE_LIST_GONE) {
		stamp_sender_end(event->list);
	} else if (event->change == CHANGE_NODE &&
		   memcmp(config, &stamp->config, sizeof(*config)) != 0) {
		stamp->config = *config;
		for_each_hashed(path, stamp->model->paths)
			stamp_sender_follow(stamp, path);
	}
}

struct stamp *stamp_new(struct model *m, struct dataplane *dp, struct event_base *base,
			struct err *err)
{
	struct stamp *stamp = malloc(sizeof(*stamp));
	const int ring_fd = probe_listen(dp, 0);
	struct path *path;

	if (!stamp) {
		err_no_memory(err);
		return NULL;
	}
	*stamp = (struct stamp){ m, dp, base, { on_model }, m->node.stamp, .socket = -1 };
	model_listen(m, &stamp->listener);
	stamp->ring = ring_buffer__new(ring_fd, on_record, stamp, NULL);
	stamp->on_ring = event_new(base, ring_fd, EV_READ | EV_PERSIST, on_ring, stamp);
	if (idpool_init(&stamp->ssids, 1, UINT16_MAX) && stamp->ring && stamp->on_ring &&
	    !event_add(stamp->on_ring, NULL)) {
		/* A late reply to an earlier agent should find no session. */
		stamp->ssids.next = arc4random_uniform(UINT16_MAX);
		for_each_hashed(path, m->paths)
			stamp_sender_follow(stamp, path);
		return stamp;
	}
	err_errno(err, "cannot set up STAMP");
	stamp_free(stamp);
	return NULL;
}

void stamp_free(struct stamp *stamp)
{
	struct path *path;

	model_unlisten(stamp->model, &stamp->listener);
	for_each_hashed(path, stamp->model->paths)
		for_each_list(path, i)
			stamp_sender_end(&path->lists[i]);
	timer_free(stamp->on_ring);
	timer_free(stamp->on_socket);
	ring_buffer__free(stamp->ring);
	if (stamp->socket >= 0)
		close(stamp->socket);
	idpool_fini(&stamp->ssids);
	free(stamp);
}
