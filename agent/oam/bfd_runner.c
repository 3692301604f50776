// SPDX-License-Identifier: GPL-2.0
#include "oam/bfd_runner.h"

#include <stdlib.h>

#include "lib/log.h"

#define FAREWELLS 3
/* Older news is from a time when the agent was stopped. */
#define STALE_NS NSEC_PER_SEC

static uint64_t deadline_of(const struct bfd_runner *r)
{
	return __atomic_load_n(&r->entry->deadline, __ATOMIC_ACQUIRE);
}

static void set_deadline(struct bfd_runner *r, uint64_t deadline)
{
	__atomic_store_n(&r->entry->deadline, deadline, __ATOMIC_RELEASE);
}

static void update_status(struct bfd_runner *r)
{
	const struct bfd_session *s = &r->session;
	struct peer_status now;

	memset(&now, 0, sizeof(now));
	now.state = s->state;
	now.remote_state = s->remote_state;
	now.diag = s->diag;
	now.remote_diag = s->remote_diag;
	now.discriminator = s->discriminator;
	now.remote_discriminator = s->remote_discriminator;
	now.remote = s->remote;
	now.tx_interval_us = bfd_tx_interval(s);
	now.detection_us = bfd_detection_time(s);
	now.ups = r->entry->ups;
	now.failures = r->entry->failures;
	now.failed = r->failed;
	now.by_module = r->stream.in_module;
	r->changed |= memcmp(&now, &r->status, sizeof(now)) != 0;
	memcpy(&r->status, &now, sizeof(now));
}

/* RFC 5880 section 6.8.16: AdminDown, at either end, says nothing about forwarding. */
static void judge(struct bfd_runner *r, enum bfd_state before, uint64_t now_ns)
{
	const struct bfd_session *s = &r->session;

	if (s->state == BFD_ADMIN_DOWN || s->remote_state == BFD_ADMIN_DOWN) {
		r->failed = false;
		set_deadline(r, SRPCC_UNWATCHED);
	} else if (before == BFD_UP && s->state != BFD_UP) {
		r->failed = true;
		set_deadline(r, SRPCC_FAILED);
		__atomic_add_fetch(&r->entry->failures, 1, __ATOMIC_RELEASE);
	} else if (before != BFD_UP && s->state == BFD_UP) {
		r->failed = false;
		r->entry->ups++;
		set_deadline(r, now_ns + bfd_detection_time(s) * NSEC_PER_USEC);
	}
}

void bfd_runner_note_lease(struct bfd_runner *r)
{
	r->entry->quiet_after = r->stream.in_module ? r->tx->lease_end_ns : 0;
}

/* After any step of the state machine, from the state @before. */
static void follow(struct bfd_runner *r, enum bfd_state before, uint64_t now_ns)
{
	const struct bfd_session *s = &r->session;

	r->entry->min_rx_us = s->in_force.min_rx_us;
	if (s->state != BFD_UP || s->settling)
		memset(&r->entry->usual, 0, sizeof(r->entry->usual));
	judge(r, before, now_ns);
	r->resuming &= s->state == BFD_UP;
	if (!r->resuming)
		bfd_stream_update(r->tx, &r->stream, s, s->state != before, now_ns);
	bfd_runner_note_lease(r);
	update_status(r);
}

/* The module has kept an earlier agent's session up, or else it begins again. */
static void resume(struct bfd_runner *r, const struct peer *peer, uint64_t now_ns)
{
	const uint64_t deadline = deadline_of(r);
	struct bfd_session *s = &r->session;

	memset(&r->entry->usual, 0, sizeof(r->entry->usual));
	r->failed = deadline != SRPCC_UNWATCHED && deadline <= now_ns;
	r->resuming = deadline > now_ns && bfd_stream_inherit(r->tx, &r->stream, peer->route.slot);
	if (!r->resuming) {
		set_deadline(r, r->failed ? SRPCC_FAILED : SRPCC_UNWATCHED);
		return;
	}
	s->state = s->remote_state = BFD_UP;
	s->advertised = s->in_force = peer->spec.timers;
	bfd_tx_renew(r->tx, now_ns);
}

void bfd_runner_start(struct bfd_runner *r, struct bfd_tx *tx, struct srpcc_peer *entry,
		      const struct peer *peer, uint64_t now_ns)
{
	const uint32_t fresh = arc4random() / SRPCC_MAX_PEERS * SRPCC_MAX_PEERS + peer->route.slot;

	*r = (struct bfd_runner){ .entry = entry, .tx = tx, .since_ns = now_ns };
	bfd_init(&r->session, ntohl(entry->discriminator) ?: fresh);
	if (entry->discriminator)
		resume(r, peer, now_ns);
	entry->discriminator = htonl(r->session.discriminator);
}

static void say_farewell(struct bfd_runner *r, uint64_t now_ns)
{
	bfd_configure(&r->session, &r->session.wanted, true);
	for (int i = 0; i < FAREWELLS; i++)
		bfd_stream_update(r->tx, &r->stream, &r->session, true, now_ns);
}

/* The peer knows a session by its port and, over several hops, by our address. */
static bool is_another_session(const struct peer_route *a, const struct peer_route *b)
{
	return a->ifindex && b->ifindex &&
	       (!a->link != !b->link || (!a->link && !addr_equal(&a->source, &b->source)));
}

void bfd_runner_configure(struct bfd_runner *r, const struct peer *peer, uint64_t now_ns)
{
	enum bfd_state before = r->session.state;

	if (before == BFD_UP && is_another_session(&r->stream.route, &peer->route)) {
		say_farewell(r, now_ns);
		bfd_lose(&r->session, BFD_DIAG_ADMIN);
		follow(r, before, now_ns);
		before = r->session.state;
	}
	r->stream.peer = peer->spec.key.addr;
	r->stream.route = peer->route;
	bfd_configure(&r->session, &peer->spec.timers, peer->spec.shutdown);
	follow(r, before, now_ns);
}

/* eBPF has seen AdminDown, in a packet whose news has not reached us. */
static void follow_admin_down(struct bfd_runner *r, uint64_t now_ns)
{
	bfd_lose(&r->session, BFD_DIAG_SIGNALED);
	r->session.remote_state = BFD_ADMIN_DOWN;
	follow(r, BFD_UP, now_ns);
}

void bfd_runner_receive(struct bfd_runner *r, const struct srpcc_bfd_news *record, uint64_t now_ns)
{
	struct bfd_session *s = &r->session;
	enum bfd_state before;
	bool polled;

	if (record->discriminator != htonl(s->discriminator) || record->time + STALE_NS < now_ns ||
	    record->time < r->since_ns)
		return;
	if (s->state == BFD_UP && deadline_of(r) == SRPCC_UNWATCHED)
		follow_admin_down(r, now_ns);
	before = s->state;
	r->resuming = false;
	polled = bfd_receive(s, &record->packet);
	r->heard_until_ns = record->time + bfd_detection_time(s) * NSEC_PER_USEC;
	r->entry->usual = record->packet;
	r->entry->usual.state_flags &= ~(BFD_POLL | BFD_FINAL);
	follow(r, before, now_ns);
	if (polled)
		bfd_stream_final(r->tx, &r->stream, s, now_ns);
}

static void lose(struct bfd_runner *r, enum bfd_diag why, uint64_t now_ns)
{
	const enum bfd_state before = r->session.state;

	r->heard_until_ns = 0;
	bfd_lose(&r->session, why);
	follow(r, before, now_ns);
}

void bfd_runner_lose_link(struct bfd_runner *r, uint64_t now_ns)
{
	lose(r, BFD_DIAG_PATH_DOWN, now_ns);
}

void bfd_runner_resend(struct bfd_runner *r, uint64_t now_ns)
{
	r->stream.frame.len = 0;
	follow(r, r->session.state, now_ns);
}

/* Returns when to look again. eBPF may have acted on a packet whose news never reached us. */
static uint64_t watch_deadline(struct bfd_runner *r, uint64_t now_ns)
{
	__u64 deadline = deadline_of(r);

	if (deadline > now_ns)
		return deadline;
	if (deadline == SRPCC_UNWATCHED) {
		follow_admin_down(r, now_ns);
	} else if (deadline == SRPCC_FAILED) {
		lose(r, BFD_DIAG_SIGNALED, now_ns);
	} else if (__atomic_compare_exchange_n(&r->entry->deadline, &deadline, SRPCC_FAILED, false,
					       __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE)) {
		lose(r, BFD_DIAG_EXPIRED, now_ns);
	}
	return now_ns;
}

uint64_t bfd_runner_tick(struct bfd_runner *r, uint64_t now_ns)
{
	uint64_t next = r->heard_until_ns ?: UINT64_MAX;

	if (r->session.state == BFD_UP)
		next = watch_deadline(r, now_ns);
	else if (next <= now_ns)
		lose(r, BFD_DIAG_EXPIRED, now_ns);
	bfd_stream_tick(r->tx, &r->stream, now_ns);
	return MIN(next, r->stream.next_ns ?: UINT64_MAX);
}

void bfd_runner_stop(struct bfd_runner *r, bool park, uint64_t now_ns)
{
	struct bfd_session *s = &r->session;

	if (park && s->state == BFD_UP) {
		/* Once it is Down, the peer sends only at its slow rate. */
		s->remote.min_tx_us = MAX(s->remote.min_tx_us, BFD_SLOW_US);
		r->entry->quiet_after = now_ns;
		set_deadline(r, now_ns + bfd_detection_time(s) * NSEC_PER_USEC);
	}
	say_farewell(r, now_ns);
	r->entry = NULL;
}
