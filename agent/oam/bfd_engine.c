// SPDX-License-Identifier: GPL-2.0
#include "oam/bfd_engine.h"

#include <errno.h>
#include <linux/if.h>
#include <linux/rtnetlink.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include <bpf/libbpf.h>
#include <libmnl/libmnl.h>

#include "lib/log.h"
#include "oam/bfd_runner.h"

/* Timers get their turn between batches of records. */
#define RECORDS_PER_TURN 64
#define IDLE_NS (60 * NSEC_PER_SEC)

enum source {
	SOURCE_WAKE,
	SOURCE_RING,
	SOURCE_LINKS,
	SOURCE_MODULE,
	SOURCES,
};

struct bfd_engine {
	pthread_t thread;
	bool running;
	struct pollfd sources[SOURCES];
	int changed;
	struct bfd_maps maps;
	struct ring_buffer *ring;
	struct mnl_socket *links;

	pthread_mutex_t lock; /* guards what follows */
	bool stopping;
	unsigned int records_left;
	uint64_t grace_ns;
	struct bfd_tx tx;
	uint64_t due_ns[SRPCC_MAX_PEERS]; /* kept apart from the runners, to be quick to scan */
	struct bfd_runner runners[SRPCC_MAX_PEERS];
};

/* Returns the runner in @slot, or NULL. The next pass over the timers will look at it. */
static struct bfd_runner *touch(struct bfd_engine *e, uint32_t slot)
{
	if (slot >= SRPCC_MAX_PEERS || !e->runners[slot].entry)
		return NULL;
	e->due_ns[slot] = 0;
	return &e->runners[slot];
}

static int on_record(void *arg, void *data, size_t size)
{
	const struct srpcc_bfd_news *record = data;
	struct bfd_engine *e = arg;
	struct bfd_runner *r = touch(e, record->slot);

	if (r)
		bfd_runner_receive(r, record, monotonic_ns());
	e->records_left--;
	return e->records_left ? 0 : -EAGAIN;
}

static void note_link(struct bfd_engine *e, const struct nlmsghdr *msg)
{
	const struct ifinfomsg *link = mnl_nlmsg_get_payload(msg);

	/* A bridge tells of its ports in messages of its own family. */
	if (link->ifi_family != AF_UNSPEC ||
	    (msg->nlmsg_type == RTM_NEWLINK && link->ifi_flags & IFF_LOWER_UP))
		return;
	for (uint32_t slot = 0; slot < SRPCC_MAX_PEERS; slot++) {
		const struct bfd_runner *r = &e->runners[slot];

		if (r->entry && r->stream.route.link == (uint32_t)link->ifi_index)
			bfd_runner_lose_link(touch(e, slot), monotonic_ns());
	}
}

static void read_links(struct bfd_engine *e)
{
	uint32_t buf[8192];
	int len = (int)mnl_socket_recvfrom(e->links, buf, sizeof(buf));

	for (const struct nlmsghdr *msg = (const struct nlmsghdr *)buf; mnl_nlmsg_ok(msg, len);
	     msg = mnl_nlmsg_next(msg, &len))
		note_link(e, msg);
}

static void resend_all(struct bfd_engine *e)
{
	for (uint32_t slot = 0; slot < SRPCC_MAX_PEERS; slot++)
		if (e->runners[slot].entry)
			bfd_runner_resend(touch(e, slot), monotonic_ns());
}

static void renew_lease(struct bfd_engine *e, uint64_t now)
{
	if (!bfd_tx_renew(&e->tx, now))
		resend_all(e);
}

static void read_sources(struct bfd_engine *e)
{
	eventfd_t count;

	if (e->sources[SOURCE_WAKE].revents)
		eventfd_read(e->sources[SOURCE_WAKE].fd, &count);
	if (e->sources[SOURCE_MODULE].revents && module_follow(&e->tx.module)) {
		e->tx.renew_ns = 0;
		resend_all(e);
	}
	if (e->sources[SOURCE_LINKS].revents)
		read_links(e);
	e->records_left = RECORDS_PER_TURN;
	ring_buffer__consume(e->ring);
}

/* Returns when the next timer is due. */
static uint64_t run_timers(struct bfd_engine *e)
{
	const uint64_t now = monotonic_ns();
	uint64_t next = now + IDLE_NS;
	bool changed = false;

	if (e->tx.renew_ns && e->tx.renew_ns <= now)
		renew_lease(e, now);
	for (uint32_t slot = 0; slot < SRPCC_MAX_PEERS; slot++) {
		struct bfd_runner *r = &e->runners[slot];

		if (e->due_ns[slot] <= now) {
			e->due_ns[slot] = r->entry ? bfd_runner_tick(r, now) : UINT64_MAX;
			changed |= r->changed;
			r->changed = false;
		}
		next = MIN(next, e->due_ns[slot]);
	}
	if (changed)
		eventfd_write(e->changed, 1);
	return MIN(next, e->tx.renew_ns ?: UINT64_MAX);
}

static void *run(void *arg)
{
	struct bfd_engine *e = arg;

	/* Without the privilege, a thread that mostly sleeps is served early anyway. */
	pthread_setschedparam(pthread_self(), SCHED_FIFO, &(struct sched_param){ 1 });
	pthread_setname_np(pthread_self(), "srpccd-bfd");
	pthread_mutex_lock(&e->lock);
	while (!e->stopping) {
		const uint64_t next = run_timers(e), now = monotonic_ns();
		const uint64_t ns = next - MIN(next, now);
		const struct timespec timeout = { (time_t)(ns / NSEC_PER_SEC),
						  (long)(ns % NSEC_PER_SEC) };

		pthread_mutex_unlock(&e->lock);
		ppoll(e->sources, SOURCES, &timeout, NULL);
		pthread_mutex_lock(&e->lock);
		read_sources(e);
	}
	pthread_mutex_unlock(&e->lock);
	return NULL;
}

static bool open_sources(struct bfd_engine *e, int ring_fd, struct err *err)
{
	e->sources[SOURCE_WAKE].fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	e->ring = ring_buffer__new(ring_fd, on_record, e, NULL);
	e->links = mnl_socket_open2(NETLINK_ROUTE, SOCK_CLOEXEC | SOCK_NONBLOCK);
	if (e->sources[SOURCE_WAKE].fd < 0 || !e->ring || !e->links ||
	    mnl_socket_bind(e->links, RTMGRP_LINK, MNL_SOCKET_AUTOPID))
		return fail_errno(err, "cannot listen to the kernel");
	e->sources[SOURCE_RING].fd = ring_fd;
	e->sources[SOURCE_LINKS].fd = mnl_socket_get_fd(e->links);
	e->sources[SOURCE_MODULE].fd = module_events_fd(&e->tx.module);
	for (size_t i = 0; i < SOURCES; i++)
		e->sources[i].events = POLLIN;
	return true;
}

static bool start_thread(struct bfd_engine *e, struct err *err)
{
	sigset_t all, before;

	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);
	errno = pthread_create(&e->thread, NULL, run, e);
	e->running = !errno;
	if (!e->running)
		err_errno(err, "cannot start a thread");
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	return e->running;
}

struct bfd_engine *bfd_engine_new(struct bfd_maps maps, int changed, struct err *err)
{
	struct bfd_engine *e = calloc(1, sizeof(*e));
	pthread_mutexattr_t inheriting;

	if (!e) {
		err_no_memory(err);
		return NULL;
	}
	e->maps = maps;
	e->changed = changed;
	e->sources[SOURCE_WAKE].fd = -1;
	pthread_mutexattr_init(&inheriting);
	pthread_mutexattr_setprotocol(&inheriting, PTHREAD_PRIO_INHERIT);
	pthread_mutex_init(&e->lock, &inheriting);
	if (bfd_tx_open(&e->tx, err) && open_sources(e, maps.ring_fd, err) && start_thread(e, err))
		return e;
	bfd_engine_free(e);
	return NULL;
}

static void unlock_and_wake(struct bfd_engine *e)
{
	pthread_mutex_unlock(&e->lock);
	eventfd_write(e->sources[SOURCE_WAKE].fd, 1);
}

void bfd_engine_free(struct bfd_engine *e)
{
	if (e->running) {
		pthread_mutex_lock(&e->lock);
		e->stopping = true;
		unlock_and_wake(e);
		pthread_join(e->thread, NULL);
	}
	for (struct bfd_runner *r = e->runners; r < e->runners + SRPCC_MAX_PEERS; r++)
		if (r->entry && !r->stream.in_module)
			bfd_runner_stop(r, true, monotonic_ns());
	/* A successor gets the whole lease. */
	if (e->tx.frames)
		renew_lease(e, monotonic_ns());
	bfd_tx_close(&e->tx);
	ring_buffer__free(e->ring);
	if (e->links)
		mnl_socket_close(e->links);
	if (e->sources[SOURCE_WAKE].fd >= 0)
		close(e->sources[SOURCE_WAKE].fd);
	pthread_mutex_destroy(&e->lock);
	free(e);
}

void bfd_engine_set_node(struct bfd_engine *e, const struct node *node)
{
	pthread_mutex_lock(&e->lock);
	e->tx.lease_ms = node->bfd_lease * 1000;
	e->tx.renew_ns = MIN(e->tx.renew_ns, 1);
	e->grace_ns = node->bfd_grace * NSEC_PER_SEC;
	for (struct bfd_runner *r = e->runners; r < e->runners + SRPCC_MAX_PEERS; r++)
		if (r->entry)
			r->live->grace = e->grace_ns;
	unlock_and_wake(e);
}

void bfd_engine_set(struct bfd_engine *e, const struct peer *peer)
{
	const uint32_t slot = peer->route.slot;
	struct bfd_runner *r = &e->runners[slot];

	pthread_mutex_lock(&e->lock);
	if (!r->entry) {
		*r = (struct bfd_runner){ &e->maps.peers[slot], &e->maps.liveness[slot], &e->tx };
		r->live->grace = e->grace_ns;
		bfd_runner_start(r, peer, monotonic_ns());
	}
	bfd_runner_configure(touch(e, slot), peer, monotonic_ns());
	unlock_and_wake(e);
}

void bfd_engine_sweep(struct bfd_engine *e)
{
	pthread_mutex_lock(&e->lock);
	bfd_tx_sweep(&e->tx);
	pthread_mutex_unlock(&e->lock);
}

void bfd_engine_del(struct bfd_engine *e, const struct peer *peer)
{
	pthread_mutex_lock(&e->lock);
	if (e->runners[peer->route.slot].entry)
		bfd_runner_stop(touch(e, peer->route.slot), false, monotonic_ns());
	pthread_mutex_unlock(&e->lock);
}

struct peer_status bfd_engine_status(struct bfd_engine *e, const struct peer *peer)
{
	const struct bfd_runner *r = &e->runners[peer->route.slot];
	struct peer_status status;

	pthread_mutex_lock(&e->lock);
	status = r->entry ? r->status : peer->status;
	pthread_mutex_unlock(&e->lock);
	return status;
}

void bfd_engine_count(struct bfd_engine *e, struct bfd_counters *counters)
{
	uint64_t by_module[SRPCC_MAX_FRAMES] = { 0 };

	pthread_mutex_lock(&e->lock);
	module_count(&e->tx.module, by_module);
	for (uint32_t slot = 0; slot < SRPCC_MAX_PEERS; slot++)
		counters[slot] =
			(struct bfd_counters){ e->maps.peers[slot].received,
					       e->maps.peers[slot].discarded,
					       e->runners[slot].stream.sent, by_module[slot] };
	pthread_mutex_unlock(&e->lock);
}
