// SPDX-License-Identifier: GPL-2.0
#include "policy/allocate.h"

#include <stdlib.h>

#include "lib/log.h"
#include "policy/local.h"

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
	return !local_find(m, sid) &&
	       (sid->kind != SID_LABEL || !m->backend->label_in_use(m, sid->value));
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

void sid_rest(struct model *m, const struct sid *sid)
{
	struct resting *resting = find_resting(m, sid);
	const uint64_t now = monotonic_ms();

	if (resting || HASH_COUNT(m->resting) >= MAX_PATHS)
		wake(m, resting ?: m->resting);
	sids_wake(m, now);
	resting = sid_is_local(&m->node, sid) ? malloc(sizeof(*resting)) : NULL;
	if (!resting)
		return;
	*resting = (struct resting){ *sid, now + REST_SECONDS * 1000ULL };
	HASH_ADD(hh, m->resting, sid, sizeof(*sid), resting);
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

bool sid_allocate(struct model *m, enum plane plane, enum err_kind exhausted, struct sid *sid,
		  struct err *err)
{
	sids_wake(m, monotonic_ms());
	if (plane == PLANE_MPLS ? allocate_label(m, sid, err) : allocate_function(m, sid, err))
		return true;
	err->kind = exhausted;
	return m->resting ? fail_in(err, "released values rest for %d s", REST_SECONDS) : false;
}
