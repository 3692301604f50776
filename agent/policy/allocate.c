// SPDX-License-Identifier: GPL-2.0
#include "policy/allocate.h"

#include <stdlib.h>

#include "lib/log.h"
#include "policy/path.h"
#include "policy/usid.h"

/* Allocated functions start above the small numbers that operators like to pick. */
#define FIRST_FUNCTION 0xb000
#define FUNCTIONS (1U << 20)
/* Routing daemons allocate uSID functions from 0xe000 up, and keep those from 0xfe00 for operators. */
#define FIRST_USID 0xf000
#define USIDS 0xe00

/* A value in hold-down. The table keeps these in the order in which they expire. */
struct held_sid {
	struct sid sid;
	uint64_t until_ms;
	UT_hash_handle hh;
};

bool sid_is_free(struct model *m, const struct sid *sid)
{
	const struct addr addr = addr_make(AF_INET6, &sid->addr);

	if (local_sid_find(m, sid))
		return false;
	if (sid->kind == SID_LABEL)
		return !m->backend->label_in_use(m, sid->value);
	return !addr_equal(&addr, &m->node.source) && !m->backend->has_address(m, &addr);
}

bool sid_is_local(const struct node *node, const struct sid *sid)
{
	const struct addr addr = addr_make(AF_INET6, &sid->addr);

	if (sid->kind == SID_LABEL)
		return range_has(&node->srlb, sid->value);
	return node->locator.addr.family && prefix_covers(&node->locator, &addr);
}

static struct held_sid *find_held(const struct model *m, const struct sid *sid)
{
	struct held_sid *held;

	HASH_FIND(hh, m->held, sid, sizeof(*sid), held);
	return held;
}

static void release(struct model *m, struct held_sid *held)
{
	HASH_DEL(m->held, held);
	free(held);
}

void sid_expire_hold_downs(struct model *m, uint64_t now_ms)
{
	while (m->held && m->held->until_ms <= now_ms)
		release(m, m->held);
}

static bool add_held(struct model *m, const struct sid *sid, uint64_t until_ms)
{
	struct held_sid *held = malloc(sizeof(*held));

	if (!held)
		return false;
	*held = (struct held_sid){ *sid, until_ms };
	HASH_ADD(hh, m->held, sid, sizeof(*sid), held);
	return true;
}

void sid_hold_down(struct model *m, const struct sid *sid)
{
	struct held_sid *held = find_held(m, sid);
	const uint64_t now = monotonic_ms();

	if (held)
		release(m, held);
	else if (HASH_COUNT(m->held) >= MAX_PATHS)
		release(m, m->held);
	sid_expire_hold_downs(m, now);
	if (sid_is_local(&m->node, sid))
		add_held(m, sid, now + HOLD_DOWN_SECONDS * 1000ULL);
}

static bool is_available(struct model *m, const struct sid *sid)
{
	return !find_held(m, sid) && sid_is_free(m, sid);
}

/*
 * Labels go from the top of the SRLB down: routing daemons take adjacency labels from its
 * bottom.
 */
static bool allocate_label(struct model *m, struct sid *sid, struct err *err)
{
	const struct label_range *srlb = &m->node.srlb;
	const uint32_t size = srlb->last - srlb->first + 1;

	if (!srlb->first)
		return invalid(err, "there is no SRLB to allocate from; see \"node set srlb\"");
	for (uint32_t tries = 0; tries < size; tries++) {
		*sid = sid_from_label(srlb->last - m->next_label++ % size);
		if (is_available(m, sid))
			return true;
	}
	return invalid(err, "the SRLB is full");
}

/* Whether a SID of ours that is longer than the locator has @sid among its arguments. */
static bool is_covered(const struct model *m, const struct sid *sid)
{
	const struct addr addr = addr_make(AF_INET6, &sid->addr);

	for (uint32_t len = m->node.locator.len + 1; len < m->node.locator.len + USUAL_CSID;
	     len++) {
		const struct prefix prefix = prefix_make(addr, len);
		const struct sid first = sid_from_in6(&prefix.addr.v6);
		const struct local_sid *own = local_sid_find(m, &first);

		if (own && own->spec.shape.argument == SID_BITS - len)
			return true;
	}
	return false;
}

/* Takes the 16 bits after a uSID locator, so that the SID fits into a container. */
static bool allocate_usid(struct model *m, struct sid *sid)
{
	const struct prefix *locator = &m->node.locator;

	if (!usid_block(m) || HASH_COUNT(m->sids) + HASH_COUNT(m->held) > 2 * USIDS)
		return false;
	for (uint32_t tries = 0; tries < USIDS; tries++) {
		*sid = sid_from_in6(&locator->addr.v6);
		sid->addr.s6_addr16[locator->len / 16] =
			htons(FIRST_USID + m->next_function++ % USIDS);
		if (!is_covered(m, sid) && is_available(m, sid))
			return true;
	}
	return false;
}

static bool allocate_function(struct model *m, struct sid *sid, struct err *err)
{
	const struct prefix *locator = &m->node.locator;
	const uint32_t bits = 128 - locator->len;
	const uint32_t mask = bits >= 32 ? UINT32_MAX : BIT(bits) - 1;

	if (!locator->addr.family)
		return invalid(err,
			       "there is no locator to allocate from; see \"node set locator\"");
	for (uint32_t tries = 0; tries <= MIN(mask, FUNCTIONS); tries++) {
		const uint32_t function = (FIRST_FUNCTION + m->next_function++ % FUNCTIONS) & mask;

		*sid = sid_from_in6(&locator->addr.v6);
		sid->addr.s6_addr32[3] |= htonl(function);
		if (function && is_available(m, sid))
			return true;
	}
	return invalid(err, "the locator is full");
}

bool sid_allocate(struct model *m, const char *owner, enum plane plane, enum sr_error exhausted,
		  struct sid *sid, struct err *err)
{
	const struct sid_reservation *reservation = owner ? sid_find_reservation(m, owner) : NULL;
	bool ok;

	if (reservation && sid_plane(&reservation->sid) == plane &&
	    !local_sid_find(m, &reservation->sid) &&
	    (m->restoring || sid_is_local(&m->node, &reservation->sid))) {
		*sid = reservation->sid;
		return true;
	}
	sid_expire_hold_downs(m, monotonic_ms());
	if (plane == PLANE_MPLS)
		ok = allocate_label(m, sid, err);
	else
		ok = allocate_usid(m, sid) || allocate_function(m, sid, err);
	if (ok)
		return true;
	err->kind = exhausted;
	if (m->held)
		err_prefix(err, "released values rest for %d s", HOLD_DOWN_SECONDS);
	return false;
}

const struct sid_reservation *sid_find_reservation(const struct model *m, const char *owner)
{
	const struct sid_reservation *reservation;

	HASH_FIND_STR(m->reservations, owner, reservation);
	return reservation;
}

void sid_unreserve(struct model *m, const char *owner)
{
	for (;;) {
		struct sid_reservation *reservation = m->reservations;

		if (owner)
			HASH_FIND_STR(m->reservations, owner, reservation);
		if (!reservation)
			return;
		HASH_DEL(m->reservations, reservation);
		free(reservation);
	}
}

bool sid_reserve(struct model *m, const char *owner, const struct sid *sid)
{
	struct sid_reservation *reservation = malloc(sizeof(*reservation) + strlen(owner) + 1);

	if (!reservation)
		return false;
	reservation->sid = *sid;
	memcpy(reservation->owner, owner, strlen(owner) + 1);
	sid_unreserve(m, owner);
	HASH_ADD_STR(m->reservations, owner, reservation);
	return true;
}

/*
 * Reserves a binding SID for the paths that hold it. Otherwise a pool that is nearly full
 * would seem to have no room for those same paths.
 */
static bool reserve_for_paths(struct model *m, const struct local_sid *local)
{
	const struct path *path;

	if (!local->binding.policy)
		return true;
	DL_FOREACH(local->binding.policy->paths, path)
		if (path->binding == local && !sid_reserve(m, path->spec->name, &local->spec.sid))
			return false;
	return true;
}

bool sid_avoid_all(struct model *m, const struct model *other)
{
	const struct held_sid *held;
	const struct local_sid *local;
	const struct sid_reservation *reservation;

	for_each_hashed(reservation, other->reservations)
		if (!sid_reserve(m, reservation->owner, &reservation->sid))
			return false;
	for_each_hashed(held, other->held)
		if (!add_held(m, &held->sid, held->until_ms))
			return false;
	for_each_hashed(local, other->sids) {
		if (!reserve_for_paths(m, local))
			return false;
		if (find_held(m, &local->spec.sid))
			continue;
		if (!add_held(m, &local->spec.sid, UINT64_MAX))
			return false;
	}
	return true;
}

void sid_move_reservations(struct model *to, struct model *from)
{
	const struct sid_reservation *reservation;

	sid_unreserve(to, NULL);
	for_each_hashed(reservation, from->reservations) {
		const struct local_sid *local = local_sid_find(from, &reservation->sid);

		if (local && local->spec.action == ACTION_PSID)
			sid_reserve(to, reservation->owner, &reservation->sid);
	}
}
