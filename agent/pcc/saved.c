// SPDX-License-Identifier: GPL-2.0
#include "pcc/saved.h"

#include <event2/buffer.h>

#include "lib/digest.h"
#include "policy/local.h"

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

/* Clears @s, except for its large buffers, and returns it. */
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

/*
 * Writes the LSP's record if it differs from the saved one. Most changes of state leave it
 * alone.
 */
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

static void save(struct saver *member, struct store *store, bool all)
{
	struct lsp_saver *saver = container_of(member, struct lsp_saver, member);
	struct lsp *lsp;
	uint32_t plsp_id;

	if (all)
		for_each_lsp(saver->lsps, lsp)
			put(store, lsp, true);
	while (evbuffer_remove(saver->unsaved, &plsp_id, sizeof(plsp_id)) == sizeof(plsp_id)) {
		lsp = lsp_find(saver->lsps, plsp_id);
		if (lsp && lsp->unsaved)
			put(store, lsp, false);
	}
}

void saved_note(struct lsp_saver *saver, struct lsp *lsp)
{
	if (!saver->store || !lsp || lsp->unsaved)
		return;
	lsp->unsaved = true;
	if (evbuffer_add(saver->unsaved, &lsp->plsp_id, sizeof(lsp->plsp_id)))
		store_renew(saver->store);
	store_wake(saver->store);
}

/* The old name of a renamed path, which is its record's key, is lost, so the store is rewritten. */
void saved_forget(struct lsp_saver *saver, const struct lsp *lsp, bool renamed)
{
	if (renamed)
		store_renew(saver->store);
	else
		store_delete(saver->store, RECORD_LSP, key_of(lsp->path->spec->name));
}

bool saved_read(const struct record *record, char *name, struct saved_lsp *s)
{
	struct packer p = { .rd = record->value };

	snprintf(name, NAME_STRLEN, "%.*s", (int)record->key.left, (const char *)record->key.pos);
	pack_lsp(&p, cleared(s));
	return !p.rd.overrun;
}

bool saved_init(struct lsp_saver *saver, const struct lsp_table *lsps)
{
	*saver = (struct lsp_saver){ lsps, .member.save = save, .unsaved = evbuffer_new() };
	return saver->unsaved;
}

void saved_fini(struct lsp_saver *saver)
{
	if (saver->unsaved)
		evbuffer_free(saver->unsaved);
}
