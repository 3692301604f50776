// SPDX-License-Identifier: GPL-2.0
#include "lib/rules.h"

#include <string.h>

static bool is_configured(const struct rules *r, const struct path_rules *p)
{
	return p - r->paths < CONFIGURED_PATHS;
}

static bool has_passed(const struct rules *r, uint64_t since_ms, uint64_t seconds)
{
	return r->now_ms >= since_ms + seconds * 1000;
}

static bool can_hold(const struct rules *r, const struct path_rules *p, int pce)
{
	return r->pces[pce].up && r->pces[pce].updates && !p->returned_by[pce];
}

static bool is_held(const struct rules *r, const struct path_rules *p)
{
	return p->holder != NOBODY && r->pces[p->holder].up;
}

/* It came from another PCE, and the holder may still reject it. */
static bool is_unaccepted(const struct rules *r, const struct path_rules *p)
{
	return r->now_ms < p->answer_by_ms && p->loser != p->holder;
}

static void offer(const struct rules *r, struct path_rules *p, int pce)
{
	p->holder = pce;
	p->answer_by_ms = r->now_ms + PROMPT_S * 1000ULL;
}

static void take(struct path_rules *p, int pce)
{
	p->holder = pce;
	p->loser = NOBODY;
	p->answer_by_ms = 0;
}

static void start_timers(const struct rules *r, struct path_rules *p)
{
	p->loser = p->holder;
	p->lost_ms = r->now_ms;
}

static void let_go(const struct rules *r, struct path_rules *p)
{
	if (is_held(r, p) && !is_unaccepted(r, p))
		start_timers(r, p);
	p->holder = NOBODY;
}

void rules_init(struct rules *r, uint64_t now_ms)
{
	*r = (struct rules){ now_ms };
	for (int i = 0; i < PATHS; i++)
		take(&r->paths[i], NOBODY);
}

void rules_session_up(struct rules *r, int pce, bool updates)
{
	r->pces[pce] = (struct pce_rules){ true, updates, r->now_ms, r->pces[pce].crashes };
	for (struct path_rules *p = r->paths; p < r->paths + PATHS; p++) {
		const bool own_orphan =
			p->holder == NOBODY && p->loser == pce && !is_configured(r, p);

		if (p->exists && (p->holder == pce || own_orphan))
			offer(r, p, updates ? pce : NOBODY);
	}
}

void rules_session_down(struct rules *r, int pce)
{
	struct pce_rules *lost = &r->pces[pce];

	lost->up = false;
	lost->crashes = has_passed(r, lost->up_ms, 60) ? 0 : lost->crashes + 1;
	for (struct path_rules *p = r->paths; p < r->paths + PATHS; p++) {
		p->returned_by[pce] = false;
		if (p->holder == pce)
			start_timers(r, p);
	}
}

void rules_restart(struct rules *r)
{
	memset(r->pces, 0, sizeof(r->pces));
}

void rules_configure(struct rules *r, int path, bool to_delegate)
{
	struct path_rules *p = &r->paths[path];

	p->exists = true;
	p->to_delegate = to_delegate;
	p->via = CONFIGURED_VIA;
	memset(p->returned_by, 0, sizeof(p->returned_by));
	if (!to_delegate || p->holder == NOBODY)
		take(p, NOBODY);
}

static bool may_initiate(const struct rules *r, const struct path_rules *p, int pce)
{
	if (is_configured(r, p))
		return false;
	return !p->exists || !is_held(r, p) || (p->holder == pce && is_unaccepted(r, p));
}

static bool is_allowed(const struct rules *r, const struct path_rules *p, int pce,
		       enum request kind)
{
	if (kind == REQUEST_INITIATE)
		return may_initiate(r, p, pce);
	if (kind == REQUEST_ADOPT)
		return !is_configured(r, p) && (p->holder == NOBODY || p->holder == pce);
	if (kind == REQUEST_REMOVE)
		return !is_configured(r, p) && p->holder == pce;
	return p->holder == pce && r->pces[pce].updates;
}

bool rules_request(struct rules *r, int pce, int path, enum request kind, unsigned int via)
{
	struct path_rules *p = &r->paths[path];

	if (!is_allowed(r, p, pce, kind))
		return false;
	if (kind == REQUEST_RETURN) {
		p->returned_by[pce] = true;
		let_go(r, p);
		return true;
	}
	if (kind == REQUEST_INITIATE || kind == REQUEST_REMOVE)
		*p = (struct path_rules){ kind == REQUEST_INITIATE };
	if (kind != REQUEST_ADOPT && (via || r->now_ms >= p->answer_by_ms))
		p->via = via;
	take(p, p->exists ? pce : NOBODY);
	return true;
}

/* After a crash, a session must last 3 s, twice that after each further one, and 60 s at most. */
static bool is_steady(const struct rules *r, int pce)
{
	const unsigned int crashes = r->pces[pce].crashes;

	return !crashes ||
	       has_passed(r, r->pces[pce].up_ms, crashes > 5 ? 60 : 3U << (crashes - 1));
}

static int best_for(const struct rules *r, const struct path_rules *p)
{
	for (int pce = 0; pce < PCES; pce++)
		if (can_hold(r, p, pce) &&
		    (is_steady(r, pce) || (pce == p->holder && r->pces[pce].crashes < 3)))
			return pce;
	for (int pce = 0; pce < PCES; pce++)
		if (can_hold(r, p, pce))
			return pce;
	return NOBODY;
}

static bool is_on_offer(const struct rules *r, const struct path_rules *p)
{
	if (is_configured(r, p))
		return p->to_delegate && (p->holder == NOBODY || is_held(r, p));
	return p->holder == NOBODY && has_passed(r, p->lost_ms, REDELEGATION_S);
}

static void decide(const struct rules *r, struct path_rules *p)
{
	if (!is_held(r, p) && has_passed(r, p->lost_ms, REDELEGATION_S))
		p->holder = NOBODY;
	if (is_on_offer(r, p) && best_for(r, p) != p->holder) {
		const int best = best_for(r, p);

		let_go(r, p);
		offer(r, p, best);
	}
	if (p->holder != NOBODY || p->loser == NOBODY ||
	    !has_passed(r, p->lost_ms, STATE_TIMEOUT_S))
		return;
	p->exists = is_configured(r, p);
	p->via = CONFIGURED_VIA;
	take(p, NOBODY);
}

void rules_decide(struct rules *r)
{
	for (struct path_rules *p = r->paths; p < r->paths + PATHS; p++)
		if (p->exists)
			decide(r, p);
}
