// SPDX-License-Identifier: GPL-2.0
#include "pcc/pcc.h"

#include "pcc/capability.h"
#include "pcc/compute.h"
#include "pcc/connect.h"
#include "pcc/delegation.h"
#include "pcc/follow.h"
#include "pcc/report.h"
#include "pcc/session.h"

static bool offer_is_outdated(struct pce *pce)
{
	const struct codepoints *cp = pce->session.dialect.cp;
	uint8_t then[512], now[512];
	struct wr sent = wr_over(then, sizeof(then)), due = wr_over(now, sizeof(now));
	struct pcep_open open = pce->session.local;

	pcep_put_open(&sent, cp, &open);
	capability_offer(pce, &open);
	pcep_put_open(&due, cp, &open);
	return sent.len != due.len || memcmp(then, now, sent.len) != 0 ||
	       memcmp(cp, &pce->pcc->model->node.codepoints, sizeof(*cp)) != 0;
}

/* RFC 8664 section 6.2 */
static void node_changed(struct pcc *pcc)
{
	struct pce *pce;

	for_each_pce(pcc, pce)
		if (pce->session.state != PCEP_IDLE && pce->config.auto_reset &&
		    offer_is_outdated(pce))
			pce_reset(pce, "the node's capabilities changed");
}

static void on_change(struct listener *listener, const struct model_event *event)
{
	struct pcc *pcc = container_of(listener, struct pcc, listener);

	if (event->change == CHANGE_PATH)
		follow_path(pcc, event->path);
	else if (event->change == CHANGE_PATH_GONE)
		follow_path_gone(pcc, event->path->pcc_data);
	else if (event->change == CHANGE_LIST_HEARD)
		saved_note(&pcc->saver, event->path->pcc_data);
	else if (event->change == CHANGE_SRDB)
		report_owe_labels(pcc);
	else if (event->change == CHANGE_NODE)
		node_changed(pcc);
}

static void review(struct review_queue *queue, struct lsp *lsp, uint64_t now_ms)
{
	struct pcc *pcc = container_of(queue, struct pcc, reviews);
	const struct pce *pce;

	/* RFC 8231 section 5.8.2: a path is requested first, and delegated after the answer. */
	if (delegation_tick(pcc, lsp))
		delegation_review(pcc, lsp, !compute_review(pcc, lsp, now_ms), now_ms);
	for_each_pce(pcc, pce)
		if (pce->up_since_ms && pce->steady_ms > now_ms)
			review_at(queue, pce->steady_ms);
}

struct pcc *pcc_new(struct model *m, struct event_base *base, const struct pcc_observer *observer)
{
	struct pcc *pcc = calloc(1, sizeof(*pcc));

	if (!pcc)
		return NULL;
	pcc->model = m;
	pcc->base = base;
	if (observer)
		pcc->observer = *observer;
	pcc->listener.changed = on_change;
	model_listen(m, &pcc->listener);
	if (!lsp_table_init(&pcc->lsps))
		goto free_pcc;
	if (!saved_init(&pcc->saver, &pcc->lsps))
		goto free_pcc;
	if (!review_init(&pcc->reviews, &pcc->lsps, base, review))
		goto free_pcc;
	return pcc;

free_pcc:
	pcc_free(pcc);
	return NULL;
}

void pcc_free(struct pcc *pcc)
{
	struct lsp *lsp;
	struct pce *pce;

	model_unlisten(pcc->model, &pcc->listener);
	for_each_lsp(&pcc->lsps, lsp) {
		compute_cancel(pcc, lsp);
		lsp_free(&pcc->lsps, lsp);
	}
	for (pce = pce_next(pcc, NULL); pce; pce = pce_next(pcc, NULL))
		pce_delete(pce);
	review_fini(&pcc->reviews);
	lsp_table_fini(&pcc->lsps);
	saved_fini(&pcc->saver);
	free(pcc);
}

struct lsp_status pcc_status(const struct path *path)
{
	const struct lsp *lsp = path->pcc_data;

	if (!lsp)
		return (struct lsp_status){ 0 };
	return (struct lsp_status){
		.plsp_id = lsp->plsp_id,
		.delegate = owner_delegate(&lsp->owner),
		.lost = lsp->owner.state == OWNER_LOST,
		.orphan = lsp->owner.state == OWNER_ORPHAN && path->spec != path->configured,
		.expires_ms = lsp->owner.expires_ms,
		.outdated = lsp_is_outdated(lsp),
		.failed = lsp->own ? lsp->own->failed : NULL,
	};
}
