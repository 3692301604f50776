// SPDX-License-Identifier: GPL-2.0
/* The LSPs in the saved state: their numbers, their allocated SIDs, and what PCEs have made of them. */
#include "pcc/internal.h"

#include <event2/buffer.h>

#include "lib/digest.h"
#include "lib/log.h"
#include "policy/allocate.h"
#include "policy/local.h"
#include "policy/pack.h"

struct saved_lsp {
	uint32_t plsp_id;
	struct sid allocated;
	const char *creator;
	const char *delegate;
	struct addr headend;
	bool has_association;
	bool has_backup_pst;
	bool updated;
	uint32_t heard, silent; /* a bit for each list */
	bool has_spec; /* one that is not the operator's */
	char names[2][NAME_STRLEN];
	struct unpacked_spec buf;
};

static void pack_lsp(struct packer *p, struct saved_lsp *s)
{
	PACK(p, s->plsp_id);
	s->allocated = pack_sid(p, s->allocated);
	s->creator = pack_name(p, s->creator, s->names[0]);
	s->delegate = pack_name(p, s->delegate, s->names[1]);
	s->headend = pack_addr(p, s->headend);
	PACK(p, s->has_association);
	PACK(p, s->has_backup_pst);
	PACK(p, s->updated);
	PACK(p, s->heard);
	PACK(p, s->silent);
	if (PACK(p, s->has_spec))
		pack_spec(p, &s->buf);
}

/* Clears all but the room, which is large. */
static struct saved_lsp *cleared(struct saved_lsp *s)
{
	memset(&s->buf.spec, 0, sizeof(s->buf.spec));
	return memset(s, 0, offsetof(struct saved_lsp, names));
}

static struct rd key_of(const char *name)
{
	return rd_over(name, strlen(name));
}

static void describe(const struct lsp *lsp, struct saved_lsp *s)
{
	const struct path *path = lsp->path;
	const struct local_sid *held = path->psid ?: path->binding;

	s->plsp_id = lsp->plsp_id;
	if (held)
		s->allocated = held->spec.sid;
	s->creator = lsp->creator ? lsp->creator->config.name : NULL;
	s->delegate = lsp->delegate ? lsp->delegate->config.name : NULL;
	s->headend = lsp->headend;
	s->has_association = lsp->has_association;
	s->has_backup_pst = lsp->has_backup_pst;
	s->updated = lsp->updated;
	for_each_list(path, i) {
		s->heard |= path->lists[i].heard << i;
		s->silent |= path->lists[i].silent << i;
	}
	s->has_spec = path->spec != path->configured;
	s->buf.spec = *path->spec;
}

/* Most changes of state change nothing here. */
static void put(struct store *store, struct lsp *lsp, bool always)
{
	static uint8_t buf[MAX_PACKED];
	struct packer p = { .wr = wr_over(buf, sizeof(buf)) };
	struct saved_lsp s;
	uint32_t digest;

	describe(lsp, cleared(&s));
	pack_lsp(&p, &s);
	digest = digest_add(DIGEST_INIT, buf, p.wr.len) >> 32;
	if (always || digest != lsp->saved_digest)
		store_put(store, RECORD_LSP, key_of(lsp->path->spec->name), rd_over(buf, p.wr.len));
	lsp->saved_digest = digest;
	lsp->unsaved = false;
}

static void save(struct saver *saver, struct store *store, bool all)
{
	struct pcc *pcc = container_of(saver, struct pcc, saver);
	struct lsp *lsp;
	uint32_t plsp_id;

	if (all)
		for_each_lsp(pcc, lsp)
			put(store, lsp, true);
	while (evbuffer_remove(pcc->unsaved, &plsp_id, sizeof(plsp_id)) == sizeof(plsp_id))
		if ((lsp = lsp_find(pcc, plsp_id)) && lsp->unsaved)
			put(store, lsp, false);
}

void saved_note(struct pcc *pcc, struct lsp *lsp)
{
	if (!pcc->store || !lsp || lsp->unsaved)
		return;
	lsp->unsaved = true;
	if (evbuffer_add(pcc->unsaved, &lsp->plsp_id, sizeof(lsp->plsp_id)))
		store_renew(pcc->store);
	store_wake(pcc->store);
}

/* A path that has been renamed no longer has the name that it is saved under. */
void saved_forget(struct pcc *pcc, const struct lsp *lsp, bool renamed)
{
	if (renamed)
		store_renew(pcc->store);
	else
		store_delete(pcc->store, RECORD_LSP, key_of(lsp->path->spec->name));
}

static bool read_record(const struct record *record, char *name, struct saved_lsp *s)
{
	struct packer p = { .rd = record->value };

	snprintf(name, NAME_STRLEN, "%.*s", (int)record->key.left, (const char *)record->key.pos);
	pack_lsp(&p, cleared(s));
	return !p.rd.overrun;
}

void pcc_restore_begin(struct pcc *pcc, struct store *store)
{
	const struct record *record;
	char name[NAME_STRLEN];
	struct saved_lsp s;

	pcc->store = store;
	pcc->saver.save = save;
	store_join(store, &pcc->saver);
	model_unlisten(pcc->model, &pcc->listener);
	for_each_record(store, RECORD_LSP, record)
		if (read_record(record, name, &s) && s.allocated.kind)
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
	lsp = lsp_new(pcc, path, s->plsp_id);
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

/* To the paths it is as if every session had just been lost. */
void pcc_restore_end(struct pcc *pcc)
{
	const struct record *record;
	char name[NAME_STRLEN];
	struct saved_lsp s;
	struct path *path;
	struct err err;

	for_each_record(pcc->store, RECORD_LSP, record) {
		const bool whole = read_record(record, name, &s);

		if (!whole || !restore(pcc, name, &s, &err))
			log_warn("path %s is not restored: %s", name,
				 whole ? err.msg : "its record is damaged");
		sid_unreserve(pcc->model, name);
	}
	model_listen(pcc->model, &pcc->listener);
	for_each_hashed(path, pcc->model->paths)
		lsp_follow(pcc, path);
	delegation_restored(pcc);
}

void pcc_stop_saving(struct pcc *pcc)
{
	pcc->store = NULL;
}
