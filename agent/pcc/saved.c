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
	pack_number(p, 0, UINT32_MAX); /* no longer used */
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

static uint64_t pack_time(struct packer *p, uint64_t ms)
{
	const uint64_t high = pack_number(p, ms >> 32, UINT32_MAX);

	return high << 32 | pack_number(p, ms, UINT32_MAX);
}

static void pack_standing(struct packer *p, struct saved_standing *s)
{
	s->lost_by = pack_name(p, s->lost_by, s->name);
	s->lost_ms = pack_time(p, s->lost_ms);
	s->expires_ms = pack_time(p, s->expires_ms);
	PACK(p, s->outdated);
}

static const char *name_of(const struct pce *pce)
{
	return pce ? pce->config.name : NULL;
}

/*
 * A restart ends every session. So an offer that has not gone out is saved as withdrawn, and
 * a delegation as one whose time-outs the next agent is to start.
 */
static struct owner owner_to_save(const struct lsp *lsp)
{
	struct owner owner = lsp->owner;

	if (!owner_delegate(&owner))
		owner.pce = NULL;
	else if (owner.state != OWNER_LOST)
		owner = (struct owner){ OWNER_DELEGATED, owner.pce };
	return owner;
}

static void put_standing(struct store *store, struct lsp *lsp, const struct owner *owner)
{
	struct saved_standing s = { name_of(owner->lost_by), owner->lost_ms, owner->expires_ms,
				    lsp_is_outdated(lsp) };
	struct packer p = { .wr = wr_over(SCRATCH(sizeof(s)), sizeof(s)) };
	const struct rd key = key_of(lsp->path->spec->name);
	const bool needed = s.lost_ms || s.outdated;

	pack_standing(&p, &s);
	if (needed)
		store_put(store, RECORD_STANDING, key, rd_over(p.wr.buf, p.wr.len));
	else if (lsp->has_standing)
		store_delete(store, RECORD_STANDING, key);
	lsp->has_standing = needed;
}

static void describe(const struct lsp *lsp, const struct owner *owner, struct saved_lsp *s)
{
	const struct path *path = lsp->path;
	const struct local_sid *held = path->psid ?: path->binding;

	s->plsp_id = lsp->plsp_id;
	if (held)
		s->allocated = held->spec.sid;
	s->creator = lsp->own ? NULL : name_of(owner->pce ?: owner->lost_by);
	s->delegate = name_of(owner->pce);
	s->headend = lsp->headend;
	s->has_association = lsp->has_association;
	s->has_backup_pst = lsp->has_backup_pst;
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
	const struct owner owner = owner_to_save(lsp);
	struct saved_lsp s;
	uint32_t digest;

	put_standing(store, lsp, &owner);
	describe(lsp, &owner, cleared(&s));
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
	const struct rd key = key_of(lsp->path->spec->name);

	if (renamed) {
		store_renew(saver->store);
		return;
	}
	store_delete(saver->store, RECORD_LSP, key);
	if (lsp->has_standing)
		store_delete(saver->store, RECORD_STANDING, key);
}

static struct packer reader_of(const struct record *record, char *name)
{
	snprintf(name, NAME_STRLEN, "%.*s", (int)record->key.left, (const char *)record->key.pos);
	return (struct packer){ .rd = record->value };
}

bool saved_read(const struct record *record, char *name, struct saved_lsp *s)
{
	struct packer p = reader_of(record, name);

	pack_lsp(&p, cleared(s));
	return !p.rd.overrun;
}

bool saved_read_standing(const struct record *record, char *name, struct saved_standing *s)
{
	struct packer p = reader_of(record, name);

	*s = (struct saved_standing){ 0 };
	pack_standing(&p, s);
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
