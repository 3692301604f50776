// SPDX-License-Identifier: GPL-2.0
#include "pcc/lsp.h"

#include "lib/digest.h"
#include "lib/log.h"

#define CRASH_LOOP 3 /* after so many short sessions, a PCE does not even keep what it has */

struct lsp *lsp_find(const struct lsp_table *lsps, uint32_t plsp_id)
{
	struct lsp *const *page;

	if (plsp_id > PCEP_MAX_PLSP_ID)
		return NULL;
	page = lsps->pages[plsp_id / LSP_PAGE];
	return page ? page[plsp_id % LSP_PAGE] : NULL;
}

struct lsp *lsp_next(const struct lsp_table *lsps, uint32_t *plsp_id)
{
	*plsp_id = idpool_next(&lsps->ids, *plsp_id);
	return lsp_find(lsps, *plsp_id);
}

struct sid lsp_bsid(const struct lsp *lsp)
{
	return lsp->binding ? lsp->binding->sid : (struct sid){ 0 };
}

struct pce *lsp_creator(const struct lsp *lsp)
{
	if (lsp->own)
		return NULL;
	return lsp->owner.pce ?: lsp->owner.lost_by;
}

void lsp_set_owner(struct lsp *lsp, const struct owner *owner)
{
	if (lsp_creator(lsp))
		lsp_creator(lsp)->initiated--;
	lsp->owner = *owner;
	if (lsp_creator(lsp))
		lsp_creator(lsp)->initiated++;
}

bool lsp_is_outdated(const struct lsp *lsp)
{
	const struct path_spec *spec = lsp->path->spec;

	return lsp->own && spec->dynamic && spec->nlists && !lsp->own->computed;
}

bool lsp_lacks_route(const struct lsp *lsp)
{
	return lsp->own && lsp->path->spec->dynamic &&
	       (!lsp->own->computed || path_reason(lsp->path));
}

/* The lowest rank wins: a steady PCE, then by precedence, then the one that has the path. */
static uint64_t rank_of(const struct pce *pce, const struct lsp *lsp, uint64_t now_ms)
{
	const bool has_it = pce == lsp->owner.pce;
	const bool steady = pce->steady_ms <= now_ms || (has_it && pce->flaps < CRASH_LOOP);

	return (uint64_t)!steady << 33 | (uint64_t)pce->config.precedence << 1 | !has_it;
}

struct pce *lsp_best_pce(const struct pcc *pcc, const struct lsp *lsp, pce_filter *suits,
			 uint64_t now_ms)
{
	struct pce *pce, *best = NULL;

	for_each_pce(pcc, pce)
		if ((!best || rank_of(pce, lsp, now_ms) < rank_of(best, lsp, now_ms)) &&
		    suits(pce, lsp))
			best = pce;
	return best;
}

uint64_t lsp_name_digest(const struct path *path)
{
	return digest_add(DIGEST_INIT, path->spec->name, strlen(path->spec->name));
}

static uint32_t alloc_plsp_id(struct lsp_table *lsps, uint32_t preferred)
{
	if (idpool_take(&lsps->ids, preferred))
		return preferred;
	return idpool_get(&lsps->ids);
}

struct lsp *lsp_new(struct lsp_table *lsps, struct path *path, uint32_t plsp_id)
{
	const uint32_t id = alloc_plsp_id(lsps, plsp_id);
	struct lsp *lsp = calloc(1, sizeof(*lsp) + (path->configured ? sizeof(*lsp->own) : 0));
	struct lsp ***page = &lsps->pages[id / LSP_PAGE];

	if (!*page)
		*page = calloc(LSP_PAGE, sizeof(**page));
	if (!lsp || !*page) {
		log_error("out of memory: path %s is not reported", path->spec->name);
		idpool_put(&lsps->ids, id);
		free(lsp);
		return NULL;
	}
	lsp->plsp_id = id;
	lsp->name_digest = lsp_name_digest(path);
	lsp->path = path;
	lsp->own = path->configured ? (struct origination *)(lsp + 1) : NULL;
	if (lsp->own)
		lsp->own->edits = path->edits;
	(*page)[id % LSP_PAGE] = lsp;
	path->pcc_data = lsp;
	return lsp;
}

void lsp_free(struct lsp_table *lsps, struct lsp *lsp)
{
	lsp_set_owner(lsp, &(struct owner){ OWNER_NODE });
	lsp->path->pcc_data = NULL;
	idpool_put(&lsps->ids, lsp->plsp_id);
	lsps->pages[lsp->plsp_id / LSP_PAGE][lsp->plsp_id % LSP_PAGE] = NULL;
	if (lsp->own)
		free(lsp->own->failed);
	free(lsp->binding);
	free(lsp);
}

bool lsp_table_init(struct lsp_table *lsps)
{
	return idpool_init(&lsps->ids, 1, PCEP_MAX_PLSP_ID);
}

void lsp_table_fini(struct lsp_table *lsps)
{
	for (size_t i = 0; i < ARRAY_SIZE(lsps->pages); i++)
		free(lsps->pages[i]);
	idpool_fini(&lsps->ids);
}
