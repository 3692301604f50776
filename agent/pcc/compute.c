// SPDX-License-Identifier: GPL-2.0
#include "pcc/compute.h"

#include "lib/log.h"
#include "pcc/alternative.h"
#include "pcc/capability.h"
#include "pcc/delegation.h"
#include "pcc/describe.h"
#include "pcc/refuse.h"
#include "pcc/report.h"
#include "pcc/translate.h"

#define NO_PATH "the PCE found no path"

/* A request that has not been answered. */
struct computation {
	uint32_t id;
	struct pce *pce;
	struct lsp *lsp;
	uint64_t deadline_ms;
	UT_hash_handle hh;
};

enum outcome {
	OUTCOME_PATH,
	OUTCOME_NO_PATH, /* there is none, or none that this node can take */
	OUTCOME_SILENCE, /* the PCE did not say; another may */
};

/* RFC 9862 section 5.3 */
static bool may_compute(const struct pce *pce, const struct lsp *lsp)
{
	if (!pce->synchronised || pce->quirks.no_requests || !pce_knows(pce, lsp->path->spec))
		return false;
	return !pce->session.peer.srpolicy || pce_has_policy_flag(pce, PCEP_SRPOLICY_STATELESS);
}

static bool is_yet_to_be_asked(const struct pce *pce, const struct lsp *lsp)
{
	return may_compute(pce, lsp) && !(lsp->own->unhelpful & pce->bit);
}

static struct computation *find_request(const struct pce *pce, uint32_t id)
{
	struct computation *c;

	HASH_FIND(hh, pce->pcc->computations, &id, sizeof(id), c);
	return c && c->pce == pce ? c : NULL;
}

static void free_request(struct computation *c)
{
	c->lsp->own->computation = NULL;
	HASH_DEL(c->pce->pcc->computations, c);
	free(c);
}

/*
 * Ends the request. @why is NULL if it brought a path. After silence the next PCE is asked at
 * once. When none is left, or after a verdict, the next round waits for one request time-out.
 */
static void finish_request(struct computation *c, enum outcome outcome, const char *why)
{
	struct pce *pce = c->pce;
	struct pcc *pcc = pce->pcc;
	struct lsp *lsp = c->lsp;
	struct origination *own = lsp->own;
	const uint64_t now_ms = monotonic_ms();

	if (why)
		log_warn("path %s: %s (pce %s)", lsp->path->spec->name, why, pce->config.name);
	free_request(c);
	own->unhelpful |= pce->bit;
	if (outcome != OUTCOME_SILENCE || !lsp_best_pce(pcc, lsp, is_yet_to_be_asked, now_ms)) {
		own->unhelpful = 0;
		own->retry_ms = now_ms + pce->config.request_timeout * 1000ULL;
	}
	if (outcome != OUTCOME_SILENCE) {
		own->computed = outcome == OUTCOME_PATH;
		delegation_step(pcc, lsp, OWNER_RECLAIM, NULL);
	}
	path_await(pcc->model, lsp->path, why);
	/* RFC 9256 section 5.2 */
	if (outcome == OUTCOME_NO_PATH)
		path_revert(pcc->model, lsp->path);
	saved_note(&pcc->saver, lsp);
	review_soon(&pcc->reviews, lsp);
}

static void send_cancellation(const struct computation *c)
{
	const struct pcep_notice notice = {
		.code = PCEP_N_PCC_CANCELS, .by_rp = true, .nids = 1, .ids = { c->id }
	};

	c->pce->cancelled++;
	pcep_session_send_notice(&c->pce->session, PCEP_NOTIFY, &notice);
}

static void start_request(struct pce *pce, struct lsp *lsp)
{
	const struct path_spec *spec = lsp->path->configured;
	struct computation *c = malloc(sizeof(*c));
	struct pcc *pcc = pce->pcc;
	struct pcep_item item = {
		.rp = { .present = true, .id = pcc->next_request_id++ % UINT32_MAX + 1 },
		.pst = PCEP_SOME(pce_path_setup_type(pce, spec)),
		.end_points = { describe_source(pce, lsp), spec->key.endpoint },
		.lsp = { .present = pce->session.peer.stateful,
			 .plsp_id = lsp->plsp_id,
			 .flags = PCEP_LSP_ADMIN,
			 .name = spec->name },
		.constraints = describe_constraints(pce, spec),
	};

	if (!c)
		return;
	*c = (struct computation){ item.rp.id, pce, lsp,
				   monotonic_ms() + pce->config.request_timeout * 1000ULL };
	HASH_ADD(hh, pcc->computations, id, sizeof(c->id), c);
	lsp->own->computation = c;
	/* RFC 8231 section 5.8.3: the report that revokes a delegation goes first. */
	if (lsp->owed & pce->bit)
		report_answer(pce, lsp, 0, 0);
	if (spec->chain)
		item.iro = spec->chain->functions;
	describe_policy(pce, lsp, &item);
	/* Without the capability, only a plain path may be asked for (RFC 9862 section 5.3). */
	if (!pce->session.peer.srpolicy)
		item.association.type = 0;
	pcep_session_send_item(&pce->session, PCEP_REQUEST, &item);
}

/* An orphan that no PCE will take is computed anew, before its state time-out takes it down. */
static bool needs_request(const struct pcc *pcc, const struct lsp *lsp)
{
	if (!lsp->path->spec->dynamic || lsp->owner.pce)
		return false;
	return lsp_lacks_route(lsp) ||
	       (lsp->owner.state == OWNER_ORPHAN && !delegation_has_taker(pcc, lsp));
}

static void ask(struct pcc *pcc, struct lsp *lsp, uint64_t now_ms)
{
	struct pce *pce = lsp_best_pce(pcc, lsp, is_yet_to_be_asked, now_ms);
	struct path *path = lsp->path;

	if (!pce) {
		lsp->own->unhelpful = 0;
		pce = lsp_best_pce(pcc, lsp, may_compute, now_ms);
	}
	if (pce)
		start_request(pce, lsp);
	else if (path->spec->chain)
		path_await(pcc->model, path, "no PCE that takes requests for chains is up");
	else if (delegation_has_taker(pcc, lsp))
		path_await(pcc->model, path, AWAITING_PCE);
	else
		path_await(pcc->model, path,
			   "no PCE that takes requests for this data plane is up");
}

bool compute_review(struct pcc *pcc, struct lsp *lsp, uint64_t now_ms)
{
	struct origination *own = lsp->own;
	const struct path_spec *spec;

	if (!own)
		return false;
	if (own->computation && own->computation->deadline_ms <= now_ms) {
		send_cancellation(own->computation);
		finish_request(own->computation, OUTCOME_SILENCE, "the PCE did not answer in time");
	}
	if (!own->computation && needs_request(pcc, lsp)) {
		if (own->retry_ms > now_ms)
			review_at(&pcc->reviews, own->retry_ms);
		else
			ask(pcc, lsp, now_ms);
	}
	if (own->computation) {
		review_at(&pcc->reviews, own->computation->deadline_ms);
		return true;
	}
	/*
	 * Do not delegate a chain that has no route yet: that would end the requests, and few
	 * PCEs compute a chain again unasked.
	 */
	spec = lsp->path->spec;
	return spec->chain && !spec->nlists && !lsp->owner.pce &&
	       lsp_best_pce(pcc, lsp, may_compute, now_ms);
}

void compute_edited(struct pcc *pcc, struct lsp *lsp)
{
	compute_cancel(pcc, lsp);
	lsp->own->computed = false;
	lsp->own->retry_ms = lsp->own->unhelpful = 0;
}

void compute_updated(struct pcc *pcc, struct lsp *lsp)
{
	lsp->own->computed = true;
	lsp->own->retry_ms = 0;
	path_await(pcc->model, lsp->path, lsp->path->spec->nlists ? NULL : NO_PATH);
}

void compute_cancel(struct pcc *pcc, struct lsp *lsp)
{
	if (!lsp->own || !lsp->own->computation)
		return;
	send_cancellation(lsp->own->computation);
	free_request(lsp->own->computation);
}

static bool take_path(struct pce *pce, struct lsp *lsp, const struct pcep_item *item,
		      struct pcep_fault *fault)
{
	struct path_spec spec = *lsp->path->configured;
	struct translation buf;
	struct pcep_item chosen;
	struct err err;

	item = alternative_choose(pce, item, lsp, &spec, &chosen);
	if (!translate_item(pce, item, lsp, &spec, &buf, fault))
		return false;
	if (!alternative_meets_request(lsp->path, &spec, fault))
		return false;
	if (path_update(pce->pcc->model, lsp->path, &spec, BY_PCE, &err))
		return true;
	translate_error(pce, spec.plane, &err, fault);
	return false;
}

/* Keeps the functions that a NO-PATH reply names (draft-xu-pce-sr-sfc-05 section 4.3). */
static void note_failed(struct lsp *lsp, const struct pcep_item *item)
{
	free(lsp->own->failed);
	lsp->own->failed = NULL;
	if (!item->no_path || !item->iro.count)
		return;
	lsp->own->failed = malloc(sizeof(*lsp->own->failed));
	if (lsp->own->failed)
		*lsp->own->failed = item->iro;
}

void compute_reply(struct pce *pce, const struct pcep_item *item, const struct pcep_fault *fault)
{
	struct computation *c = find_request(pce, item->rp.id);
	struct pcep_fault refusal;

	if (c)
		note_failed(c->lsp, item);
	if (!item->rp.present) {
		pcep_fault_set(&refusal, PCEP_E_NO_RP, "the reply has no RP object");
		refuse_request(pce, item, &refusal);
	} else if (!c && pce->cancelled && item->rp.id <= pce->pcc->next_request_id) {
		/* The reply has crossed our cancellation. */
		pce->cancelled--;
	} else if (!c) {
		pcep_session_unknown_request(&pce->session, item->rp.id);
	} else if (!fault && (item->pst.present || item->ero.count) &&
		   item->pst.value != pce_path_setup_type(pce, c->lsp->path->configured)) {
		/* RFC 8408 section 5 */
		pcep_fault_set(&refusal, PCEP_E_MISMATCHED_PST, "the reply has another setup type");
		finish_request(c, OUTCOME_SILENCE, "the PCE answered for another data plane");
		refuse_request(pce, item, &refusal);
	} else if (!fault && (item->no_path || !item->ero.lists[0].plane)) {
		finish_request(c, OUTCOME_NO_PATH, NO_PATH);
	} else if (!fault && take_path(pce, c->lsp, item, &refusal)) {
		finish_request(c, OUTCOME_PATH, NULL);
	} else {
		finish_request(c, OUTCOME_NO_PATH,
			       "the PCE's path was refused; \"pce show\" says why");
		refuse_request(pce, item, fault ?: &refusal);
	}
}

void compute_notice(struct pce *pce, enum pcep_type type, const struct pcep_notice *notice)
{
	if (!notice->by_rp || (type == PCEP_NOTIFY && notice->code != PCEP_N_PCE_CANCELS))
		return;
	for (uint32_t i = 0; i < notice->nids; i++) {
		struct computation *c = find_request(pce, notice->ids[i]);

		if (!c)
			continue;
		if (type == PCEP_ERROR)
			finish_request(c, OUTCOME_SILENCE,
				       "the PCE refused the request; \"pce show\" says why");
		else
			finish_request(c, OUTCOME_SILENCE, "the PCE cancelled the request");
	}
}

void compute_session_down(struct pce *pce)
{
	struct computation *c, *next;

	HASH_ITER(hh, pce->pcc->computations, c, next) {
		if (c->pce == pce) {
			review_soon(&pce->pcc->reviews, c->lsp);
			free_request(c);
		}
	}
}
