// SPDX-License-Identifier: GPL-2.0
/* The table of LSPs, which follows the model's paths. */
#include "pcc/internal.h"

#include <event2/buffer.h>

#include "lib/digest.h"
#include "lib/log.h"
#include "policy/local.h"

struct lsp *lsp_find(const struct pcc *pcc, uint32_t plsp_id)
{
	struct lsp *const *page =
		plsp_id <= PCEP_MAX_PLSP_ID ? pcc->lsps[plsp_id / LSP_PAGE] : NULL;

	return page ? page[plsp_id % LSP_PAGE] : NULL;
}

struct lsp *lsp_next(const struct pcc *pcc, uint32_t *plsp_id)
{
	*plsp_id = idpool_next(&pcc->plsp_ids, *plsp_id);
	return lsp_find(pcc, *plsp_id);
}

struct sid lsp_bsid(const struct lsp *lsp)
{
	return lsp->binding ? lsp->binding->sid : (struct sid){ 0 };
}

void lsp_set_creator(struct lsp *lsp, struct pce *pce)
{
	if (lsp->creator)
		lsp->creator->initiated--;
	lsp->creator = pce;
	if (pce)
		pce->initiated++;
}

struct lsp_status pcc_status(const struct path *path)
{
	const struct lsp *lsp = path->pcc_data;

	return lsp ? (struct lsp_status){ lsp->plsp_id, lsp->delegate,
					  lsp->own ? lsp->own->failed : NULL } :
		     (struct lsp_status){ 0 };
}

static uint64_t name_digest(const struct path *path)
{
	return digest_add(DIGEST_INIT, path->spec->name, strlen(path->spec->name));
}

struct lsp *lsp_new(struct pcc *pcc, struct path *path, uint32_t plsp_id)
{
	const uint32_t id =
		idpool_take(&pcc->plsp_ids, plsp_id) ? plsp_id : idpool_get(&pcc->plsp_ids);
	struct lsp *lsp = calloc(1, sizeof(*lsp) + (path->configured ? sizeof(*lsp->own) : 0));
	struct lsp ***page = &pcc->lsps[id / LSP_PAGE];

	*page = *page ?: calloc(LSP_PAGE, sizeof(**page));
	if (!lsp || !*page) {
		log_error("out of memory: path %s is not reported", path->spec->name);
		idpool_put(&pcc->plsp_ids, id);
		free(lsp);
		return NULL;
	}
	lsp->plsp_id = id;
	lsp->name_digest = name_digest(path);
	lsp->path = path;
	lsp->own = path->configured ? (struct origination *)(lsp + 1) : NULL;
	path->pcc_data = (*page)[id % LSP_PAGE] = lsp;
	return lsp;
}

static void lsp_free(struct pcc *pcc, struct lsp *lsp)
{
	compute_cancel(pcc, lsp);
	lsp_set_creator(lsp, NULL);
	lsp->path->pcc_data = NULL;
	idpool_put(&pcc->plsp_ids, lsp->plsp_id);
	pcc->lsps[lsp->plsp_id / LSP_PAGE][lsp->plsp_id % LSP_PAGE] = NULL;
	free(lsp->own ? lsp->own->failed : NULL);
	free(lsp->binding);
	free(lsp);
}

/* RFC 9604 section 5: a binding SID that was reported stands until it is withdrawn. */
static void follow_binding(struct lsp *lsp)
{
	const struct local_sid *binding = lsp->path->binding;
	const struct sid now = binding ? binding->spec.sid : (struct sid){ 0 };

	if (binding && !lsp->binding && !(lsp->binding = calloc(1, sizeof(*lsp->binding))))
		log_error("out of memory: the binding SID of path %s is not reported",
			  lsp->path->spec->name);
	if (!lsp->binding)
		return;
	if (lsp->binding->sid.kind && !sid_equal(&now, &lsp->binding->sid) &&
	    !lsp->withdrawal_owed) {
		lsp->binding->withdrawn = lsp->binding->sid;
		lsp->withdrawal_owed = lsp->known;
	}
	lsp->binding->sid = now;
}

static void path_gone(struct pcc *pcc, struct lsp *lsp)
{
	struct pce *pce;

	if (!lsp)
		return;
	for_each_pce(pcc, pce)
		if (lsp->known & pce->bit)
			report_removal(pce, lsp, 0);
	saved_forget(pcc, lsp, lsp->name_digest != name_digest(lsp->path));
	lsp_free(pcc, lsp);
}

void lsp_follow(struct pcc *pcc, struct path *path)
{
	struct lsp *lsp = path->pcc_data;

	/* RFC 8231 section 7.3.2: an LSP keeps its name for life, so a renamed path is a new one. */
	if (lsp && lsp->name_digest != name_digest(path))
		path_gone(pcc, lsp);
	lsp = path->pcc_data ?: lsp_new(pcc, path, 0);
	if (!lsp)
		return;
	follow_binding(lsp);
	report_owe(pcc, lsp);
	if (lsp->own && (path->spec->dynamic || path->spec->delegate || lsp->own->configured))
		delegation_review_soon(pcc, lsp);
}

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
		lsp_follow(pcc, event->path);
	else if (event->change == CHANGE_PATH_GONE)
		path_gone(pcc, event->path->pcc_data);
	else if (event->change == CHANGE_LIST_HEARD)
		saved_note(pcc, event->path->pcc_data);
	else if (event->change == CHANGE_NODE)
		node_changed(pcc);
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
	pcc->unsaved = evbuffer_new();
	if (pcc->unsaved && idpool_init(&pcc->plsp_ids, 1, PCEP_MAX_PLSP_ID) &&
	    delegation_init(pcc))
		return pcc;
	pcc_free(pcc);
	return NULL;
}

void pcc_free(struct pcc *pcc)
{
	struct lsp *lsp;
	struct pce *pce;

	model_unlisten(pcc->model, &pcc->listener);
	for_each_lsp(pcc, lsp)
		lsp_free(pcc, lsp);
	while ((pce = pce_next(pcc, NULL)))
		pce_delete(pce);
	delegation_fini(pcc);
	for (size_t i = 0; i < ARRAY_SIZE(pcc->lsps); i++)
		free(pcc->lsps[i]);
	idpool_fini(&pcc->plsp_ids);
	if (pcc->unsaved)
		evbuffer_free(pcc->unsaved);
	free(pcc);
}
