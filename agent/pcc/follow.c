// SPDX-License-Identifier: GPL-2.0
#include "pcc/follow.h"

#include "lib/log.h"
#include "pcc/compute.h"
#include "pcc/delegation.h"
#include "pcc/report.h"
#include "policy/local.h"

/* RFC 9604 section 5: a binding SID that was reported stands until it is withdrawn. */
static void follow_binding(struct lsp *lsp)
{
	const struct local_sid *binding = lsp->path->binding;
	const struct sid now = binding ? binding->spec.sid : (struct sid){ 0 };

	if (binding && !lsp->binding) {
		lsp->binding = calloc(1, sizeof(*lsp->binding));
		if (!lsp->binding)
			log_error("out of memory: the binding SID of path %s is not reported",
				  lsp->path->spec->name);
	}
	if (!lsp->binding)
		return;
	if (lsp->binding->sid.kind && !sid_equal(&now, &lsp->binding->sid) &&
	    !lsp->withdrawal_owed) {
		lsp->binding->withdrawn = lsp->binding->sid;
		lsp->withdrawal_owed = lsp->known;
	}
	lsp->binding->sid = now;
}

void follow_path_gone(struct pcc *pcc, struct lsp *lsp)
{
	struct pce *pce;

	if (!lsp)
		return;
	for_each_pce(pcc, pce)
		if (lsp->known & pce->bit)
			report_removal(pce, lsp, 0);
	saved_forget(&pcc->saver, lsp, lsp->name_digest != lsp_name_digest(lsp->path));
	compute_cancel(pcc, lsp);
	lsp_free(&pcc->lsps, lsp);
}

void follow_path(struct pcc *pcc, struct path *path)
{
	struct lsp *lsp = path->pcc_data;

	/* RFC 8231 section 7.3.2: an LSP keeps its name for life, so a renamed path is a new one. */
	if (lsp && lsp->name_digest != lsp_name_digest(path))
		follow_path_gone(pcc, lsp);
	lsp = path->pcc_data;
	if (!lsp)
		lsp = lsp_new(&pcc->lsps, path, 0);
	if (!lsp)
		return;
	follow_binding(lsp);
	report_owe(pcc, lsp);
	if (lsp->own && lsp->own->edits != path->edits) {
		lsp->own->edits = path->edits;
		compute_edited(pcc, lsp);
		delegation_edited(pcc, lsp);
	}
	if (path->spec->dynamic || path->spec->delegate || lsp->owner.state == OWNER_ORPHAN)
		review_soon(&pcc->reviews, lsp);
}
