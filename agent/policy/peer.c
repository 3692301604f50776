// SPDX-License-Identifier: GPL-2.0
#include "policy/peer.h"

#include <stdlib.h>

#include "lib/log.h"
#include "policy/failover.h"
#include "policy/function.h"

struct peer *peer_find(const struct model *m, const struct neighbor *key)
{
	struct peer *peer;

	HASH_FIND(hh, m->peers, key, sizeof(*key), peer);
	return peer;
}

struct peer *peer_find_by_address(const struct model *m, const struct neighbor *key)
{
	/* The same link-local address on another link is another router's. */
	const bool scoped = key->addr.family == AF_INET6 && IN6_IS_ADDR_LINKLOCAL(&key->addr.v6);
	struct peer *peer = peer_find(m, key);

	if (peer && peer->configured)
		return peer;
	for_each_hashed(peer, m->peers)
		if (peer->configured && addr_equal(&peer->spec.key.addr, &key->addr) &&
		    !(scoped && key->dev[0]))
			break;
	return peer;
}

bool peer_has_lost(const struct model *m, const struct neighbor *key)
{
	const struct peer *peer = peer_find_by_address(m, key);

	return peer && peer->status.failed;
}

bool peer_needs_backup(const struct peer *peer)
{
	return !peer->users && !peer->spec.no_signal &&
	       peer->status.signal == BFD_DIAG_CONCATENATED;
}

static void announce(struct model *m, enum change change, struct peer *peer)
{
	model_notify(m, &(struct model_event){ change, .peer = peer });
}

static void discard(struct model *m, struct peer *peer)
{
	m->backend->drop_peer(m, peer);
	HASH_DEL(m->peers, peer);
	free(peer->reason);
	free(peer->signal_cause);
	free(peer);
}

static void end(struct model *m, struct peer *peer)
{
	announce(m, CHANGE_PEER_GONE, peer);
	discard(m, peer);
}

static struct peer *add(struct model *m, const struct peer_spec *spec, bool configured,
			struct err *err)
{
	struct peer *peer;

	if (HASH_COUNT(m->peers) >= MAX_PEERS) {
		err_set(err, ERR_LIMIT, "there can be at most %d BFD sessions", MAX_PEERS);
		return NULL;
	}
	peer = calloc(1, sizeof(*peer));
	if (!peer) {
		err_no_memory(err);
		return NULL;
	}
	peer->spec = *spec;
	peer->configured = configured;
	peer->status.state = peer->status.remote_state = BFD_DOWN;
	peer->changed_ms = monotonic_ms();
	HASH_ADD(hh, m->peers, spec.key, sizeof(spec->key), peer);
	if (m->backend->sync_peer(m, peer, err)) {
		announce(m, CHANGE_PEER_SETUP, peer);
		return peer;
	}
	discard(m, peer);
	return NULL;
}

static bool check(const struct peer_spec *spec, struct err *err)
{
	const struct addr *addr = &spec->key.addr;
	const bool link_local = addr->family == AF_INET6 && IN6_IS_ADDR_LINKLOCAL(&addr->v6);

	if (!addr_is_unicast(addr))
		return invalid(err, "\"%s\" cannot be a BFD peer", addr_str(addr));
	if (link_local && !spec->key.dev[0])
		return invalid(err, "the link-local peer \"%s\" needs \"dev\"", addr_str(addr));
	if (spec->source.family &&
	    (spec->source.family != addr->family || !addr_is_unicast(&spec->source)))
		return invalid(err, "\"%s\" cannot be the source of packets to %s",
			       addr_str(&spec->source), addr_str(addr));
	return true;
}

static bool change(struct model *m, struct peer *peer, const struct peer_spec *spec,
		   struct err *err)
{
	const struct peer_spec before = peer->spec;
	const bool was_configured = peer->configured;
	struct err ignored;

	peer->spec = *spec;
	peer->configured = true;
	if (m->backend->sync_peer(m, peer, err)) {
		peer->lingers = false;
		announce(m, CHANGE_PEER_SETUP, peer);
		return true;
	}
	peer->spec = before;
	peer->configured = was_configured;
	m->backend->sync_peer(m, peer, &ignored);
	return false;
}

bool peer_set(struct model *m, const struct peer_spec *spec, struct err *err)
{
	struct peer *peer = peer_find(m, &spec->key);

	if (!check(spec, err))
		return false;
	if (peer && !change(m, peer, spec, err))
		return false;
	if (!peer && !add(m, spec, true, err))
		return false;
	failovers_rebind(m, &spec->key.addr);
	failovers_follow_signals(m);
	functions_follow(m, &spec->key.addr);
	return true;
}

static struct peer_spec automatic_spec(const struct addr *addr)
{
	return (struct peer_spec){ .key.addr = *addr, .timers = AUTOMATIC_BFD_TIMERS };
}

static void make_automatic(struct model *m, struct peer *peer)
{
	struct err ignored;

	peer->spec = automatic_spec(&peer->spec.key.addr);
	peer->lingers = false;
	m->backend->sync_peer(m, peer, &ignored);
	announce(m, CHANGE_PEER_SETUP, peer);
}

/* Sessions linger only while another is left to pass their signals on. */
static void end_useless_lingering(struct model *m)
{
	struct peer *peer;

	for_each_hashed(peer, m->peers)
		if (!peer->lingers)
			return;
	while (m->peers)
		end(m, m->peers);
}

void peer_delete(struct model *m, struct peer *peer)
{
	const struct addr addr = peer->spec.key.addr;
	const bool may_be_source = !peer->lingers && !peer->users && !peer->spec.no_signal &&
				   peer->status.state == BFD_UP;

	peer->configured = false;
	peer->users++;
	failovers_rebind(m, &addr);
	functions_follow(m, &addr);
	peer->users--;
	if (peer->users) {
		/* A backup path cannot do without the session, and has kept it. */
		make_automatic(m, peer);
	} else if (may_be_source) {
		peer->lingers = true;
		announce(m, CHANGE_PEER_SETUP, peer);
	} else {
		end(m, peer);
	}
	end_useless_lingering(m);
	failovers_follow_signals(m);
}

struct peer *peer_start(struct model *m, const struct addr *addr, struct err *err)
{
	const struct peer_spec spec = automatic_spec(addr);
	struct peer *peer = peer_find(m, &spec.key);

	if (peer && peer->lingers)
		make_automatic(m, peer);
	if (peer)
		return peer;
	if (!check(&spec, err))
		return NULL;
	return add(m, &spec, false, err);
}

void peer_put(struct model *m, struct peer *peer)
{
	if (!peer)
		return;
	peer->users--;
	if (peer->users || peer->configured)
		return;
	end(m, peer);
	end_useless_lingering(m);
}

/* Whether the listeners care. Timers and discriminators may change without their hearing of it. */
static bool state_differs(const struct peer_status *a, const struct peer_status *b)
{
	return a->state != b->state || a->ups != b->ups || a->failed != b->failed ||
	       a->failures != b->failures || a->drops != b->drops || a->signal != b->signal ||
	       (a->remote_state == BFD_ADMIN_DOWN) != (b->remote_state == BFD_ADMIN_DOWN);
}

void peer_set_status(struct model *m, struct peer *peer, const struct peer_status *status)
{
	const struct peer_status before = peer->status;

	peer->status = *status;
	if (peer->lingers && status->failed && !peer_needs_backup(peer)) {
		end(m, peer);
		failovers_follow_signals(m);
		return;
	}
	if (state_differs(&before, status)) {
		peer->changed_ms = monotonic_ms();
		announce(m, CHANGE_PEER, peer);
	} else if (before.heard == status->heard) {
		return;
	}
	failovers_follow(m, peer);
	if (before.signal != status->signal)
		failovers_follow_signals(m);
	functions_follow(m, &peer->spec.key.addr);
}
