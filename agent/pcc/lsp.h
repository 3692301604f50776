/* SPDX-License-Identifier: GPL-2.0 */
/* The LSPs: the model's paths as the PCEs know them, in a table by PLSP-ID. */
#ifndef PCC_LSP_H
#define PCC_LSP_H

#include "lib/idpool.h"
#include "pcc/owner.h"
#include "policy/path.h"

#define LSP_PAGE 1024

/* The extra state of a path that is configured on this node. */
struct origination {
	uint32_t edits; /* the path's count, as last seen */
	bool computed; /* a PCE has computed the path since that edit */
	uint8_t unhelpful; /* the PCEs that have been asked in this round, and gave no verdict */
	struct computation *computation;
	uint64_t retry_ms;
	struct functions *failed; /* the functions that the PCE last failed to place */
};

/* The extra state of a path that has, or has had, a binding SID. */
struct reported_binding {
	struct sid sid;
	struct sid withdrawn;
};

/* A path as the PCEs know it. Each mask has a bit for each PCE. */
struct lsp {
	struct path *path;
	uint64_t name_digest;
	struct owner owner;
	struct origination *own;
	struct reported_binding *binding;
	uint32_t plsp_id;
	uint32_t saved_digest;
	struct addr headend; /* the head-end address that the creator gave */
	bool has_association; /* the PCE gave the path's identifier; we did not make it up */
	bool has_backup_pst; /* the PCE set it up under the setup type of backup paths */
	bool has_standing; /* the saved state has a RECORD_STANDING for it */
	bool unsaved;
	bool in_review;
	uint8_t owed; /* the PCEs for which a report is queued */
	uint8_t withdrawal_owed; /* the PCEs that have yet to hear of the withdrawn binding SID */
	uint8_t known; /* the PCEs to which it was reported in their current session */
	uint8_t declined; /* the PCEs that returned the delegation in their current session */
};

struct lsp_table {
	struct lsp **pages[PCEP_MAX_PLSP_ID / LSP_PAGE + 1]; /* each is allocated on first use */
	struct idpool ids;
};

bool lsp_table_init(struct lsp_table *lsps);
void lsp_table_fini(struct lsp_table *lsps);

struct lsp *lsp_find(const struct lsp_table *lsps, uint32_t plsp_id);
/* Returns the first LSP after @*plsp_id, and moves @*plsp_id on to it. */
struct lsp *lsp_next(const struct lsp_table *lsps, uint32_t *plsp_id);
/* The body of the loop may delete the current LSP. */
#define for_each_lsp(lsps, lsp) for (uint32_t at = 0; ((lsp) = lsp_next(lsps, &at));)

/* The new LSP gets @plsp_id if that is free, and otherwise another. */
struct lsp *lsp_new(struct lsp_table *lsps, struct path *path, uint32_t plsp_id);
/* The LSP must have no request for a computation under way. */
void lsp_free(struct lsp_table *lsps, struct lsp *lsp);
/* Returns the PCE that answers for an initiated path: the one that has it, or had it last. */
struct pce *lsp_creator(const struct lsp *lsp);
void lsp_set_owner(struct lsp *lsp, const struct owner *owner);
/* Whether a dynamic path still has the segments that were computed before its last edit. */
bool lsp_is_outdated(const struct lsp *lsp);
/* Whether a dynamic path is down, or has not been computed since its last edit. */
bool lsp_lacks_route(const struct lsp *lsp);

typedef bool pce_filter(const struct pce *pce, const struct lsp *lsp);

/* Returns the PCE that is preferred for @lsp among those that @suits takes, or NULL. */
struct pce *lsp_best_pce(const struct pcc *pcc, const struct lsp *lsp, pce_filter *suits,
			 uint64_t now_ms);
struct sid lsp_bsid(const struct lsp *lsp);
uint64_t lsp_name_digest(const struct path *path);

#endif
