// SPDX-License-Identifier: GPL-2.0
#include "pcc/restore.h"

#include "lib/log.h"
#include "pcc/delegation.h"
#include "pcc/follow.h"
#include "policy/allocate.h"

void pcc_restore_begin(struct pcc *pcc, struct store *store)
{
	const struct record *record;
	char name[NAME_STRLEN];
	struct saved_lsp s;

	pcc->saver.store = store;
	store_join(store, &pcc->saver.member);
	model_unlisten(pcc->model, &pcc->listener);
	for_each_record(store, RECORD_LSP, record)
		if (saved_read(record, name, &s) && s.allocated.kind)
			sid_reserve(pcc->model, name, &s.allocated);
}

static struct path *restore_path(struct model *m, const char *name, const struct saved_lsp *s,
				 struct err *err)
{
	struct path *path = path_find(m, name);

	if (s->creator)
		path = path_create(m, &s->buf.spec, BY_RESTART, err);
	else if (!path)
		err_set(err, ERR_INVALID, "its configuration is gone");
	else if (s->has_spec && !path_update(m, path, &s->buf.spec, BY_RESTART, err))
		log_warn("path %s is back to its configuration: %s", name, err->msg);
	for (uint32_t i = 0; path && i < path->spec->nlists; i++) {
		path->lists[i].heard = s->heard & BIT(i);
		path->lists[i].silent = s->silent & BIT(i);
	}
	return path;
}

static bool restore(struct pcc *pcc, const char *name, const struct saved_lsp *s, struct err *err)
{
	struct pce *creator = s->creator ? pce_find(pcc, s->creator) : NULL;
	struct path *path;
	struct lsp *lsp;

	if (s->creator && (!creator || !s->has_spec))
		return invalid(err, "its PCE is gone");
	path = restore_path(pcc->model, name, s, err);
	if (!path)
		return false;
	lsp = lsp_new(&pcc->lsps, path, s->plsp_id);
	if (!lsp)
		return no_memory(err);
	lsp_set_creator(lsp, creator);
	lsp->delegate = s->delegate ? pce_find(pcc, s->delegate) : NULL;
	lsp->headend = s->headend;
	lsp->has_association = s->has_association;
	lsp->has_backup_pst = s->has_backup_pst;
	lsp->updated = s->updated;
	if (lsp->own)
		*lsp->own = (struct origination){ path->configured, .asked = s->has_spec };
	if (creator && !s->has_association)
		pcc->next_discriminator =
			MAX(pcc->next_discriminator, path->spec->id.discriminator);
	return true;
}

/* Restores the LSPs, and then treats them as if every session had just been lost. */
void pcc_restore_end(struct pcc *pcc)
{
	const struct record *record;
	char name[NAME_STRLEN];
	struct saved_lsp s;
	struct path *path;
	struct err err;

	for_each_record(pcc->saver.store, RECORD_LSP, record) {
		if (!saved_read(record, name, &s))
			log_warn("path %s is not restored: its record is damaged", name);
		else if (!restore(pcc, name, &s, &err))
			log_warn("path %s is not restored: %s", name, err.msg);
		sid_unreserve(pcc->model, name);
	}
	model_listen(pcc->model, &pcc->listener);
	for_each_hashed(path, pcc->model->paths)
		follow_path(pcc, path);
	delegation_restored(pcc);
}

void pcc_stop_saving(struct pcc *pcc)
{
	pcc->saver.store = NULL;
}
