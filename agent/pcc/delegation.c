// SPDX-License-Identifier: GPL-2.0
#include "pcc/delegation.h"

#include "lib/log.h"
#include "pcc/report.h"

void delegation_step(struct pcc *pcc, struct lsp *lsp, enum owner_event event, struct pce *pce)
{
	const struct owner before = lsp->owner;
	struct owner after = before;

	owner_step(&after, event, pce, monotonic_ms());
	lsp_set_owner(lsp, &after);
	if (after.state == before.state && after.pce == before.pce)
		return;
	saved_note(&pcc->saver, lsp);
	if (after.pce != before.pce && before.pce)
		report_owe_to(before.pce, lsp);
	if (after.state == OWNER_PENDING)
		report_owe_to(after.pce, lsp);
	else if (after.state != OWNER_DELEGATED && event != OWNER_TICK)
		review_soon(&pcc->reviews, lsp);
}

/* RFC 8231 section 5.4. A PCE that takes over an initiated path must be able to remove it. */
static bool may_hold(const struct pce *pce, const struct lsp *lsp)
{
	if (pce->session.state != PCEP_UP || !pce_has_flag(pce, PCEP_CAP_UPDATE))
		return false;
	if (lsp->declined & pce->bit || !report_can_tell(pce, lsp))
		return false;
	if (lsp->path->configured || pce == lsp_creator(lsp))
		return true;
	return pce_has_flag(pce, PCEP_CAP_INITIATE) && pce->initiated < pce->config.limit;
}

/* An orphan cannot wait for the end of a long synchronisation, unless it is to be requested. */
static bool may_be_offered(const struct pce *pce, const struct lsp *lsp)
{
	const bool urgent = lsp->owner.state == OWNER_ORPHAN && !lsp_lacks_route(lsp);

	return (pce->synchronised || pce == lsp->owner.pce || urgent) && may_hold(pce, lsp);
}

bool delegation_has_taker(const struct pcc *pcc, const struct lsp *lsp)
{
	return lsp->path->spec->delegate && lsp_best_pce(pcc, lsp, may_be_offered, 0);
}

static void review_configured(struct pcc *pcc, struct lsp *lsp, uint64_t now_ms)
{
	struct pce *best;

	/* A PCE that has been lost keeps the path until its redelegation time-out. */
	if (!lsp->path->configured->delegate || lsp->owner.state == OWNER_LOST)
		return;
	best = lsp_best_pce(pcc, lsp, may_be_offered, now_ms);
	if (best == lsp->owner.pce)
		return;
	if (lsp->owner.pce) {
		delegation_step(pcc, lsp, OWNER_RELEASE, NULL);
		/* That has queued another review, in which a request comes first. */
		if (lsp_lacks_route(lsp))
			return;
	}
	if (best)
		delegation_step(pcc, lsp, OWNER_OFFER, best);
}

/*
 * An initiated path is never taken from a PCE that is up (RFC 8281 section 6). As an orphan it
 * waits to be adopted until the redelegation time-out, and is then offered (RFC 8231 section
 * 5.7.4), because most PCEs cannot adopt.
 */
static void review_initiated(struct pcc *pcc, struct lsp *lsp, uint64_t now_ms)
{
	struct pce *best;

	if (lsp->owner.state != OWNER_ORPHAN || owner_redelegation_ms(&lsp->owner) > now_ms)
		return;
	best = lsp_best_pce(pcc, lsp, may_be_offered, now_ms);
	if (!best)
		return;
	log_info("path %s: offered to pce %s", lsp->path->spec->name, best->config.name);
	delegation_step(pcc, lsp, OWNER_OFFER, best);
}

static void expire(struct pcc *pcc, struct lsp *lsp)
{
	struct path *path = lsp->path;

	if (path->spec != path->configured)
		log_warn("path %s: no PCE took it over before the state time-out",
			 path->spec->name);
	if (!path->configured) {
		path_delete(pcc->model, path);
		return;
	}
	delegation_step(pcc, lsp, OWNER_RECLAIM, NULL);
	path_revert(pcc->model, path);
}

static void schedule(struct pcc *pcc, const struct owner *owner, uint64_t now_ms)
{
	if (owner->state != OWNER_LOST && owner->state != OWNER_ORPHAN)
		return;
	if (owner_redelegation_ms(owner) > now_ms)
		review_at(&pcc->reviews, owner_redelegation_ms(owner));
	else if (owner->expires_ms)
		review_at(&pcc->reviews, owner->expires_ms);
}

bool delegation_tick(struct pcc *pcc, struct lsp *lsp)
{
	/* The time that this agent was away does not count against a PCE that is there. */
	if (lsp->owner.lost_by && lsp->owner.lost_by->untried)
		return false;
	delegation_step(pcc, lsp, OWNER_TICK, NULL);
	return true;
}

void delegation_review(struct pcc *pcc, struct lsp *lsp, bool may_offer, uint64_t now_ms)
{
	const bool requested = lsp->own && lsp->own->computation;

	if (!lsp->path->configured)
		review_initiated(pcc, lsp, now_ms);
	else if (may_offer)
		review_configured(pcc, lsp, now_ms);
	if (!owner_has_expired(&lsp->owner, now_ms))
		schedule(pcc, &lsp->owner, now_ms);
	else if (!requested && !pce_any_untried(pcc))
		expire(pcc, lsp);
}

void delegation_edited(struct pcc *pcc, struct lsp *lsp)
{
	const struct path_spec *spec = lsp->path->configured;
	const struct owner *owner = &lsp->owner;

	lsp->declined = 0;
	if (!spec->delegate || (owner->state == OWNER_ORPHAN && !spec->dynamic))
		delegation_step(pcc, lsp, OWNER_RECLAIM, NULL);
	/* RFC 8231 section 5.8.3: a delegation is revoked before a new request. */
	else if (spec->dynamic)
		delegation_step(pcc, lsp, OWNER_RELEASE, NULL);
}

bool delegation_yields_name(const struct lsp *lsp, const struct pce *pce)
{
	const struct owner *owner = &lsp->owner;

	if (lsp->path->configured)
		return false;
	if (owner->state == OWNER_LOST || owner->state == OWNER_ORPHAN)
		return true;
	/* The state time-out would be running, but for an offer that this PCE has not taken up. */
	return owner->pce == pce && owner_is_on_trial(owner, monotonic_ms());
}

/* A PCE that is back gets what it had, and the orphans that it initiated, in its synchronisation. */
void delegation_session_up(struct pce *pce)
{
	struct lsp *lsp;

	for_each_lsp(&pce->pcc->lsps, lsp) {
		if (lsp->owner.pce != pce && lsp_creator(lsp) != pce)
			continue;
		if (may_hold(pce, lsp))
			delegation_step(pce->pcc, lsp, OWNER_OFFER, pce);
		else
			delegation_step(pce->pcc, lsp, OWNER_RELEASE, NULL);
	}
	review_at(&pce->pcc->reviews, 0);
}

void delegation_session_down(struct pce *pce)
{
	struct lsp *lsp;

	for_each_lsp(&pce->pcc->lsps, lsp) {
		lsp->declined &= ~pce->bit;
		if (lsp->owner.pce == pce)
			delegation_step(pce->pcc, lsp, OWNER_SESSION_DOWN, NULL);
	}
}

void delegation_retime(const struct pce *pce)
{
	struct lsp *lsp;

	for_each_lsp(&pce->pcc->lsps, lsp) {
		if (lsp->owner.lost_by != pce)
			continue;
		owner_retime(&lsp->owner);
		saved_note(&pce->pcc->saver, lsp);
		review_soon(&pce->pcc->reviews, lsp);
	}
}

void delegation_forget(struct pce *pce)
{
	struct pcc *pcc = pce->pcc;
	struct lsp *lsp;

	for_each_lsp(&pcc->lsps, lsp) {
		if (lsp_creator(lsp) == pce) {
			path_delete(pcc->model, lsp->path);
		} else if (lsp->owner.lost_by == pce) {
			if (lsp->owner.pce == pce)
				delegation_step(pcc, lsp, OWNER_RELEASE, NULL);
			/* An initiated path that is on offer has only its new PCE to go back to. */
			lsp->owner.lost_by = lsp->path->configured ? NULL : lsp->owner.pce;
			saved_note(&pcc->saver, lsp);
		}
	}
	review_at(&pcc->reviews, 0);
}
