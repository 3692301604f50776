// SPDX-License-Identifier: GPL-2.0
#include "pcc/restore.h"

#include "lib/log.h"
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

/* Starts the time-outs, as if the path had just been lost. Its standing may know an earlier time. */
static void restore_owner(struct pcc *pcc, struct lsp *lsp, const struct saved_lsp *s,
			  struct pce *creator)
{
	struct pce *delegate = s->delegate ? pce_find(pcc, s->delegate) : NULL;
	struct owner owner = { OWNER_DELEGATED, delegate ?: creator };

	/* Before there were standings, nothing said which PCE had changed a configured orphan. */
	if (!owner.pce && s->has_spec && !lsp->path->spec->dynamic)
		owner.pce = pce_next(pcc, NULL);
	if (!owner.pce)
		return;
	owner_step(&owner, delegate ? OWNER_SESSION_DOWN : OWNER_RELEASE, NULL, monotonic_ms());
	lsp_set_owner(lsp, &owner);
}

static void restore_standing(struct pcc *pcc, struct lsp *lsp, const struct saved_standing *s)
{
	struct owner owner = lsp->owner;

	if (lsp->own && s->outdated)
		lsp->own->computed = false;
	if (!s->lost_ms)
		return;
	if (!owner.pce)
		owner.state = OWNER_ORPHAN;
	if (lsp->own && !owner.pce)
		owner.lost_by = s->lost_by ? pce_find(pcc, s->lost_by) : NULL;
	owner.lost_ms = s->lost_ms;
	owner.expires_ms = s->expires_ms;
	lsp_set_owner(lsp, &owner);
}

static void restore_standings(struct pcc *pcc)
{
	const struct record *record;
	struct saved_standing s;
	char name[NAME_STRLEN];

	for_each_record(pcc->saver.store, RECORD_STANDING, record) {
		const struct path *path =
			saved_read_standing(record, name, &s) ? path_find(pcc->model, name) : NULL;

		if (path && path->pcc_data)
			restore_standing(pcc, path->pcc_data, &s);
	}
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
	restore_owner(pcc, lsp, s, creator);
	lsp->headend = s->headend;
	lsp->has_association = s->has_association;
	lsp->has_backup_pst = s->has_backup_pst;
	if (lsp->own)
		lsp->own->computed = s->has_spec;
	if (creator && !s->has_association)
		pcc->next_discriminator =
			MAX(pcc->next_discriminator, path->spec->id.discriminator);
	return true;
}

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
	restore_standings(pcc);
	model_listen(pcc->model, &pcc->listener);
	for_each_hashed(path, pcc->model->paths)
		follow_path(pcc, path);
	review_at(&pcc->reviews, 0);
}

void pcc_stop_saving(struct pcc *pcc)
{
	pcc->saver.store = NULL;
}
