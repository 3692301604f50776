// SPDX-License-Identifier: GPL-2.0
#include "policy/allocate.h"

#include <stdlib.h>

#include "lib/log.h"
#include "policy/local.h"
#include "policy/path.h"

/* Allocated functions start above the small numbers that operators like to pick. */
#define FIRST_FUNCTION 0xb000
#define FUNCTIONS (1U << 20)

/* The table has them in the order in which they will wake. */
struct resting {
	struct sid sid;
	uint64_t until_ms;
	UT_hash_handle hh;
};

bool sid_is_free(struct model *m, const struct sid *sid)
{
	const struct addr addr = addr_make(AF_INET6, &sid->addr);

	if (local_find(m, sid))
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

static struct resting *find_resting(const struct model *m, const struct sid *sid)
{
	struct resting *resting;

	HASH_FIND(hh, m->resting, sid, sizeof(*sid), resting);
	return resting;
}

static void wake(struct model *m, struct resting *resting)
{
	HASH_DEL(m->resting, resting);
	free(resting);
}

void sids_wake(struct model *m, uint64_t now_ms)
{
	while (m->resting && m->resting->until_ms <= now_ms)
		wake(m, m->resting);
}

static bool add_resting(struct model *m, const struct sid *sid, uint64_t until_ms)
{
	struct resting *resting = malloc(sizeof(*resting));

	if (!resting)
		return false;
	*resting = (struct resting){ *sid, until_ms };
	HASH_ADD(hh, m->resting, sid, sizeof(*sid), resting);
	return true;
}

void sid_rest(struct model *m, const struct sid *sid)
{
	struct resting *resting = find_resting(m, sid);
	const uint64_t now = monotonic_ms();

	if (resting || HASH_COUNT(m->resting) >= MAX_PATHS)
		wake(m, resting ?: m->resting);
	sids_wake(m, now);
	if (sid_is_local(&m->node, sid))
		add_resting(m, sid, now + REST_SECONDS * 1000ULL);
}

static bool is_available(struct model *m, const struct sid *sid)
{
	return !find_resting(m, sid) && sid_is_free(m, sid);
}

/* From the top of the SRLB down: routing daemons take adjacency labels from its bottom. */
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

bool sid_allocate(struct model *m, const char *owner, enum plane plane, enum err_kind exhausted,
		  struct sid *sid, struct err *err)
{
	const struct pin *pin = owner ? sid_find_pin(m, owner) : NULL;

	if (pin && sid_plane(&pin->sid) == plane && !local_find(m, &pin->sid) &&
	    (m->restoring || sid_is_local(&m->node, &pin->sid))) {
		*sid = pin->sid;
		return true;
	}
	sids_wake(m, monotonic_ms());
	if (plane == PLANE_MPLS ? allocate_label(m, sid, err) : allocate_function(m, sid, err))
		return true;
	err->kind = exhausted;
	return m->resting ? fail_in(err, "released values rest for %d s", REST_SECONDS) : false;
}

const struct pin *sid_find_pin(const struct model *m, const char *owner)
{
	const struct pin *pin;

	HASH_FIND_STR(m->pins, owner, pin);
	return pin;
}

void sid_unpin(struct model *m, const char *owner)
{
	struct pin *pin;

	while ((pin = owner ? (struct pin *)sid_find_pin(m, owner) : m->pins)) {
		HASH_DEL(m->pins, pin);
		free(pin);
	}
}

bool sid_pin(struct model *m, const char *owner, const struct sid *sid)
{
	struct pin *pin = malloc(sizeof(*pin) + strlen(owner) + 1);

	if (!pin)
		return false;
	pin->sid = *sid;
	memcpy(pin->owner, owner, strlen(owner) + 1);
	sid_unpin(m, owner);
	HASH_ADD_STR(m->pins, owner, pin);
	return true;
}

bool sids_avoid(struct model *m, const struct model *other)
{
	const struct resting *resting;
	const struct local_sid *local;
	const struct pin *pin;
	bool ok = true;

	for_each_hashed(pin, other->pins)
		ok = ok && sid_pin(m, pin->owner, &pin->sid);
	for_each_hashed(resting, other->resting)
		ok = ok && add_resting(m, &resting->sid, resting->until_ms);
	for_each_hashed(local, other->sids) {
		const struct path *holder =
			local->binding.policy ? local->binding.policy->paths : NULL;

		/* Or a pool that is nearly full would seem to have no room for the same paths. */
		for (; holder; holder = holder->next)
			ok = ok && (holder->binding != local ||
				    sid_pin(m, holder->spec->name, &local->spec.sid));
		ok = ok && (find_resting(m, &local->spec.sid) ||
			    add_resting(m, &local->spec.sid, UINT64_MAX));
	}
	return ok;
}

void sids_move_pins(struct model *to, struct model *from)
{
	const struct pin *pin;

	sid_unpin(to, NULL);
	for_each_hashed(pin, from->pins)
		if (local_find(from, &pin->sid) &&
		    local_find(from, &pin->sid)->spec.action == ACTION_PSID)
			sid_pin(to, pin->owner, &pin->sid);
}
