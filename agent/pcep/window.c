// SPDX-License-Identifier: GPL-2.0
#include "pcep/window.h"

#include <linux/sockios.h>
#include <linux/tcp.h>
#include <netinet/in.h>
#include <sys/ioctl.h>

#include <event2/buffer.h>

#include "lib/log.h"
#include "lib/timer.h"
#include "pcep/wire.h"

#define POLL_MS 10
/* The peer's window may never be large enough, or the news that it has opened may be lost. */
#define MAX_STALL_MS 20000

/* Returns the length of the first message that waits, or 0. */
static size_t next_len(const struct pcep_window *window)
{
	uint8_t buf[PCEP_HEADER_LEN];
	struct rd rd = rd_over(buf, sizeof(buf));

	if (evbuffer_copyout(window->waiting, buf, sizeof(buf)) < PCEP_HEADER_LEN)
		return 0;
	return pcep_read_header(&rd).len;
}

/* Returns the peer's window, and in @unacknowledged how much of it is taken. */
static size_t peer_window(struct bufferevent *bev, size_t *unacknowledged)
{
	const int fd = bufferevent_getfd(bev);
	struct tcp_info info = { 0 };
	socklen_t len = sizeof(info);
	int queued = 0;

	/* In this order, an acknowledgement in between can only make the room seem smaller. */
	ioctl(fd, SIOCOUTQ, &queued);
	*unacknowledged = queued + evbuffer_get_length(bufferevent_get_output(bev));
	return getsockopt(fd, IPPROTO_TCP, TCP_INFO, &info, &len) ? SIZE_MAX : info.tcpi_snd_wnd;
}

static bool has_stalled(struct pcep_window *window, size_t unacknowledged)
{
	const uint64_t now = monotonic_ms();

	if (unacknowledged || !window->stalled_ms)
		window->stalled_ms = now;
	return now - window->stalled_ms > MAX_STALL_MS;
}

void pcep_window_send(struct pcep_window *window, struct bufferevent *bev)
{
	size_t taken;
	const size_t size = peer_window(bev, &taken);

	for (size_t len = next_len(window); len; len = next_len(window)) {
		if (taken + len > size && !has_stalled(window, taken)) {
			timer_start(window->timer, POLL_MS);
			return;
		}
		if (evbuffer_remove_buffer(window->waiting, bufferevent_get_output(bev), len) <= 0)
			return;
		window->stalled_ms = 0;
		taken += len;
	}
}

void pcep_window_flush(struct pcep_window *window, struct bufferevent *bev)
{
	bufferevent_write_buffer(bev, window->waiting);
	event_del(window->timer);
	window->stalled_ms = 0;
}
