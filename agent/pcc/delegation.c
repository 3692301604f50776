// SPDX-License-Identifier: GPL-2.0
#include "pcc/delegation.h"

#include "lib/log.h"
#include "lib/timer.h"
#include "pcc/capability.h"
#include "pcc/compute.h"
#include "pcc/report.h"

void delegation_set(struct pcc *pcc, struct lsp *lsp, struct pce *pce)
{
	if (pce)
		lsp->expires_ms = lsp->lost_by = 0;
	if (lsp->delegate == pce)
		return;
	lsp->updated = false;
	lsp->delegate = pce;
	report_owe(pcc, lsp);
}

static void set_expiry(const struct pce *pce, struct lsp *lsp)
{
	const uint32_t timeout = pce->config.state_timeout;

	lsp->expires_ms = timeout == TIMEOUT_INFINITE ? 0 : lsp->lost_ms + timeout * 1000ULL;
	if (lsp->expires_ms)
		review_at(&pce->pcc->reviews, lsp->expires_ms);
}

static void start_state_timer(const struct pce *pce, struct lsp *lsp)
{
	if (lsp->lost_by)
		return;
	lsp->lost_by = pce->bit;
	lsp->lost_ms = monotonic_ms();
	set_expiry(pce, lsp);
}

void delegation_retime(const struct pce *pce)
{
	struct lsp *lsp;

	for_each_lsp(&pce->pcc->lsps, lsp)
		if (lsp->lost_by == pce->bit)
			set_expiry(pce, lsp);
}

void delegation_return(struct pce *pce, struct lsp *lsp)
{
	lsp->declined |= pce->bit;
	delegation_set(pce->pcc, lsp, NULL);
	start_state_timer(pce, lsp);
	review_soon(&pce->pcc->reviews, lsp);
}

static bool may_control(const struct pce *pce, const struct lsp *lsp)
{
	return pce_has_flag(pce, PCEP_CAP_UPDATE) && !(lsp->declined & pce->bit);
}

static bool may_compute(const struct pce *pce, const struct lsp *lsp)
{
	return pce_takes_requests(pce);
}

/* Returns the suitable PCE of lowest precedence value. In a tie, the current delegate wins. */
static struct pce *best_pce(const struct pcc *pcc, const struct lsp *lsp,
			    bool (*suits)(const struct pce *pce, const struct lsp *lsp))
{
	struct pce *pce, *best = NULL;

	for_each_pce(pcc, pce) {
		if (!pce->synchronised || !pce_knows(pce, lsp->path->spec) || !suits(pce, lsp))
			continue;
		if (!best || pce->config.precedence < best->config.precedence ||
		    (pce->config.precedence == best->config.precedence && pce == lsp->delegate))
			best = pce;
	}
	return best;
}

static void follow_config_edit(struct pcc *pcc, struct lsp *lsp)
{
	const struct path_spec *configured = lsp->path->configured;

	if (lsp->own->configured == configured)
		return;
	lsp->own->configured = configured;
	lsp->own->asked = false;
	lsp->declined = 0;
	lsp->expires_ms = lsp->own->retry_ms = lsp->lost_by = 0;
	compute_cancel(pcc, lsp);
	if (!configured->delegate || configured->dynamic)
		delegation_set(pcc, lsp, NULL);
}

/* RFC 8231 section 5.8.2: a path is requested first, and delegated after the answer. */
static bool request_path(struct pcc *pcc, struct lsp *lsp, uint64_t now)
{
	struct path *path = lsp->path;
	struct pce *pce;

	compute_review(pcc, lsp, now);
	if (lsp->own->computation)
		return true;
	if (!path->spec->dynamic || lsp->delegate || (lsp->own->asked && !path_reason(path)))
		return false;
	if (lsp->own->retry_ms > now) {
		review_at(&pcc->reviews, lsp->own->retry_ms);
		return false;
	}
	pce = best_pce(pcc, lsp, may_compute);
	if (pce)
		compute_start(pce, lsp);
	else if (path->spec->chain)
		path_await(pcc->model, path, "no PCE that takes requests for chains is up");
	else if (!path->spec->delegate)
		path_await(pcc->model, path,
			   "no PCE that takes requests for this data plane is up");
	return lsp->own->computation;
}

static void review_local(struct pcc *pcc, struct lsp *lsp, uint64_t now)
{
	follow_config_edit(pcc, lsp);
	if (request_path(pcc, lsp, now))
		return;
	if (!lsp->path->configured->delegate)
		return;
	/*
	 * Do not delegate a chain that has no route yet: that would end the requests, and few
	 * PCEs compute a chain again unasked.
	 */
	if (lsp->path->spec->chain && !lsp->path->spec->nlists && !lsp->delegate &&
	    best_pce(pcc, lsp, may_compute))
		return;
	/* A PCE that has been lost keeps the path until its redelegation time-out. */
	if (!lsp->delegate || lsp->delegate->synchronised)
		delegation_set(pcc, lsp, best_pce(pcc, lsp, may_control));
}

void delegation_review(struct review_queue *queue, struct lsp *lsp, uint64_t now)
{
	struct pcc *pcc = container_of(queue, struct pcc, reviews);
	struct path *path = lsp->path;

	if (lsp->expires_ms && lsp->expires_ms <= now && !lsp->delegate) {
		log_warn("path %s: no PCE took it over before the state time-out",
			 path->spec->name);
		lsp->expires_ms = lsp->lost_by = 0;
		if (!path->configured) {
			path_delete(pcc->model, path);
			return;
		}
		path_revert(pcc->model, path);
		lsp->own->configured = path->configured;
	}
	if (path->configured)
		review_local(pcc, lsp, now);
	if (lsp->expires_ms > now)
		review_at(&pcc->reviews, lsp->expires_ms);
}

/* An orphaned path is delegated to its creator unasked, because most PCEs cannot adopt one. */
void delegation_session_up(struct pce *pce)
{
	struct lsp *lsp;

	event_del(pce->redelegation_timer);
	for_each_lsp(&pce->pcc->lsps, lsp) {
		if (lsp->delegate != pce && (lsp->delegate || lsp->creator != pce))
			continue;
		if (pce_knows(pce, lsp->path->spec) && pce->session.peer.stateful) {
			delegation_set(pce->pcc, lsp, pce);
		} else {
			delegation_set(pce->pcc, lsp, NULL);
			review_soon(&pce->pcc->reviews, lsp);
		}
	}
}

void delegation_session_down(struct pce *pce)
{
	struct lsp *lsp;

	for_each_lsp(&pce->pcc->lsps, lsp) {
		lsp->declined &= ~pce->bit;
		if (lsp->delegate != pce)
			continue;
		lsp->updated = false;
		start_state_timer(pce, lsp);
	}
	timer_start(pce->redelegation_timer, pce->config.redelegation_timeout * 1000ULL);
}

void delegation_restored(struct pcc *pcc)
{
	struct lsp *lsp;
	struct pce *pce;

	for_each_pce(pcc, pce)
		delegation_session_down(pce);
	for_each_lsp(&pcc->lsps, lsp)
		if (lsp->creator)
			start_state_timer(lsp->creator, lsp);
}

void delegation_timed_out(struct pce *pce)
{
	struct lsp *lsp;

	for_each_lsp(&pce->pcc->lsps, lsp)
		if (lsp->delegate == pce)
			lsp->delegate = NULL;
	review_at(&pce->pcc->reviews, 0);
}

void delegation_forget(struct pce *pce)
{
	struct lsp *lsp;

	delegation_timed_out(pce);
	for_each_lsp(&pce->pcc->lsps, lsp)
		if (lsp->creator == pce)
			path_delete(pce->pcc->model, lsp->path);
}
