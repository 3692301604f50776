// SPDX-License-Identifier: GPL-2.0
#include "oam/bfd_runner.h"

#include <stdlib.h>

#include "lib/log.h"

#define FAREWELLS 3
/* A record older than this is from a time when the agent was stopped. */
#define STALE_NS NSEC_PER_SEC

static uint64_t deadline_of(const struct bfd_runner *r)
{
	return __atomic_load_n(&r->entry->deadline, __ATOMIC_ACQUIRE);
}

/* Returns false if a packet has moved the deadline away from @from meanwhile. */
static bool move_deadline(struct bfd_runner *r, __u64 from, __u64 to)
{
	return __atomic_compare_exchange_n(&r->entry->deadline, &from, to, false, __ATOMIC_ACQ_REL,
					   __ATOMIC_ACQUIRE);
}

static void count_failure(struct bfd_runner *r)
{
	__atomic_add_fetch(&r->entry->failures, 1, __ATOMIC_RELEASE);
}

/* Marks the peer as failed if its deadline has passed. */
static void check_deadline(struct bfd_runner *r, uint64_t now_ns)
{
	const uint64_t deadline = deadline_of(r);

	if (deadline == SRPCC_UNWATCHED) {
		move_deadline(r, deadline, now_ns + r->live->grace);
	} else if (deadline != SRPCC_FAILED && deadline <= now_ns) {
		if (move_deadline(r, deadline, SRPCC_FAILED))
			count_failure(r);
	}
}

/*
 * We are ending the session, so a live peer is about to slow down, perhaps without a word. The
 * grace period runs from its last packet, so that no number of restarts keeps a dead peer alive.
 */
static void allow_grace(struct bfd_runner *r, uint64_t now_ns)
{
	const uint64_t deadline = deadline_of(r), until = r->live->heard + r->live->grace;

	if (deadline > now_ns && until > deadline)
		move_deadline(r, deadline, until);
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
	now.signal = bfd_signal_of(r->live->diag);
	now.discriminator = s->discriminator;
	now.remote_discriminator = s->remote_discriminator;
	now.remote = s->remote;
	now.tx_interval_us = bfd_tx_interval(s);
	now.detection_us = bfd_detection_time(s);
	now.ups = r->entry->ups;
	now.failures = r->failures;
	now.drops = r->live->drops;
	now.failed = deadline_of(r) == SRPCC_FAILED;
	now.ever_heard = r->entry->received;
	now.shut_down = r->live->heard && r->live->state == BFD_ADMIN_DOWN;
	now.heard = r->live->heard && !now.failed && !now.shut_down;
	now.discarded = r->entry->discarded;
	now.by_module = r->stream.in_module;
	r->changed |= memcmp(&now, &r->status, sizeof(now)) != 0;
	memcpy(&r->status, &now, sizeof(now));
}

/* Brings the maps and our packets up to date after a step of the state machine from @before. */
static void follow(struct bfd_runner *r, enum bfd_state before, uint64_t now_ns)
{
	const struct bfd_session *s = &r->session;

	r->entry->min_rx_us = s->in_force.min_rx_us;
	if (s->state != BFD_UP || s->settling)
		memset(&r->entry->usual, 0, sizeof(r->entry->usual));
	if (s->state != BFD_UP)
		r->resuming = false;
	else if (before != BFD_UP)
		r->entry->ups++;
	if (!r->resuming) {
		const bool urgent = s->state != before || s->signal != r->sent_signal;

		bfd_stream_update(r->tx, &r->stream, s, urgent, now_ns);
		r->sent_signal = s->signal;
	}
	update_status(r);
}

static void lose(struct bfd_runner *r, enum bfd_diag why, uint64_t now_ns)
{
	const enum bfd_state before = r->session.state;

	r->failures = __atomic_load_n(&r->entry->failures, __ATOMIC_ACQUIRE);
	r->expires_ns = 0;
	bfd_lose(&r->session, why);
	follow(r, before, now_ns);
}

/* The detection time has passed if the entry counts a new failure, whoever found it. */
static void follow_failures(struct bfd_runner *r, uint64_t now_ns)
{
	if (__atomic_load_n(&r->entry->failures, __ATOMIC_ACQUIRE) != r->failures)
		lose(r, BFD_DIAG_EXPIRED, now_ns);
}

/* An earlier agent's session goes on if the module has kept it up, and else begins again. */
static void resume(struct bfd_runner *r, const struct peer *peer, uint64_t now_ns)
{
	struct bfd_session *s = &r->session;

	memset(&r->entry->usual, 0, sizeof(r->entry->usual));
	if (deadline_of(r) > now_ns) {
		/* A release without the map "liveness" has not recorded when that was. */
		if (!r->live->heard && r->entry->received)
			r->live->heard = now_ns;
		r->resuming = bfd_stream_inherit(r->tx, &r->stream, peer->route.slot);
	}
	if (!r->resuming) {
		allow_grace(r, now_ns);
		return;
	}
	s->state = s->remote_state = BFD_UP;
	s->advertised = s->in_force = peer->spec.timers;
	bfd_tx_renew(r->tx, now_ns);
}

void bfd_runner_start(struct bfd_runner *r, const struct peer *peer, uint64_t now_ns)
{
	const uint32_t fresh = arc4random() / SRPCC_MAX_PEERS * SRPCC_MAX_PEERS + peer->route.slot;
	struct srpcc_peer *entry = r->entry;

	r->since_ns = now_ns;
	check_deadline(r, now_ns);
	r->failures = entry->failures;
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

/* After its farewell, a session that lingers has no device to send by. */
static void linger(struct bfd_runner *r, uint64_t now_ns)
{
	if (r->session.state == BFD_UP)
		allow_grace(r, now_ns);
	r->session.signal = BFD_DIAG_NONE;
	say_farewell(r, now_ns);
	r->stream.route.ifindex = 0;
	follow(r, BFD_ADMIN_DOWN, now_ns);
}

void bfd_runner_configure(struct bfd_runner *r, const struct peer *peer, uint64_t now_ns)
{
	const bool lost_carrier = peer->route.no_carrier && !r->stream.route.no_carrier;
	const bool moved = is_another_session(&r->stream.route, &peer->route);
	enum bfd_state before = r->session.state;

	if (peer->lingers) {
		linger(r, now_ns);
		return;
	}
	if (before == BFD_UP && (moved || peer->spec.shutdown))
		allow_grace(r, now_ns);
	if (before == BFD_UP && moved) {
		say_farewell(r, now_ns);
		bfd_lose(&r->session, BFD_DIAG_ADMIN);
		follow(r, before, now_ns);
		before = r->session.state;
	}
	r->stream.peer = peer->spec.key.addr;
	r->stream.route = peer->route;
	r->session.signal = peer->signal;
	bfd_configure(&r->session, &peer->spec.timers, peer->spec.shutdown);
	follow(r, before, now_ns);
	if (lost_carrier)
		bfd_runner_lose_link(r, now_ns);
}

void bfd_runner_receive(struct bfd_runner *r, const struct srpcc_bfd_news *record, uint64_t now_ns)
{
	struct bfd_session *s = &r->session;
	enum bfd_state before;
	bool polled;

	if (record->discriminator != htonl(s->discriminator) || record->time + STALE_NS < now_ns ||
	    record->time < r->since_ns)
		return;
	follow_failures(r, now_ns);
	before = s->state;
	r->resuming = false;
	polled = bfd_receive(s, &record->packet);
	if (before == BFD_UP && s->remote_state == BFD_DOWN)
		r->live->drops++;
	r->expires_ns = record->time + bfd_detection_time(s) * NSEC_PER_USEC;
	r->entry->usual = record->packet;
	r->entry->usual.state_flags &= ~(BFD_POLL | BFD_FINAL);
	follow(r, before, now_ns);
	if (polled)
		bfd_stream_final(r->tx, &r->stream, s, now_ns);
}

void bfd_runner_lose_link(struct bfd_runner *r, uint64_t now_ns)
{
	const uint64_t deadline =
		__atomic_exchange_n(&r->entry->deadline, SRPCC_FAILED, __ATOMIC_ACQ_REL);

	if (deadline != SRPCC_FAILED)
		count_failure(r);
	/* A packet that came before the carrier went must not bring the session back. */
	r->since_ns = now_ns;
	lose(r, BFD_DIAG_PATH_DOWN, now_ns);
}

void bfd_runner_resend(struct bfd_runner *r, uint64_t now_ns)
{
	r->stream.frame.len = 0;
	follow(r, r->session.state, now_ns);
}

uint64_t bfd_runner_tick(struct bfd_runner *r, uint64_t now_ns)
{
	uint64_t next;

	check_deadline(r, now_ns);
	follow_failures(r, now_ns);
	next = deadline_of(r);
	if (next == SRPCC_FAILED)
		next = UINT64_MAX;
	/* While the session is up, the peer's deadline is the end of its detection time too. */
	if (r->session.state != BFD_UP && r->expires_ns) {
		if (r->expires_ns <= now_ns)
			lose(r, BFD_DIAG_EXPIRED, now_ns);
		else
			next = MIN(next, r->expires_ns);
	}
	bfd_stream_tick(r->tx, &r->stream, now_ns);
	update_status(r);
	return MIN(next, r->stream.next_ns ?: UINT64_MAX);
}

void bfd_runner_stop(struct bfd_runner *r, bool exiting, uint64_t now_ns)
{
	if (exiting && r->session.state == BFD_UP)
		allow_grace(r, now_ns);
	/* What we signal outlasts the agent, but not the session. */
	if (!exiting)
		r->session.signal = BFD_DIAG_NONE;
	say_farewell(r, now_ns);
	r->entry = NULL;
}
