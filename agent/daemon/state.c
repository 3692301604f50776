// SPDX-License-Identifier: GPL-2.0
#include "daemon/state.h"

#include <glob.h>
#include <limits.h>
#include <unistd.h>

#include "cli/socket.h"
#include "lib/log.h"
#include "pcc/restore.h"
#include "policy/allocate.h"
#include "policy/pack.h"

#define SUFFIX ".state"
#define PACKED_ENTRY 256

static const struct rd no_key, only_key = { (const uint8_t *)"", 1 };

static bool is_edit(const struct cli_command *cmd)
{
	static const char *const verbs[] = { "add", "replace", "set", "del", NULL };

	return word_index(verbs, cmd->verb->name) >= 0;
}

void state_note_command(struct state *state, const struct cli_command *cmd)
{
	char *text = NULL;
	size_t size;
	FILE *to;

	if (!state->store || !is_edit(cmd))
		return;
	to = open_memstream(&text, &size);
	if (to) {
		fprintf(to, "%s %s", cmd->object->name, cmd->verb->name);
		/* "psid add auto" is saved with the value that it got. */
		for (const struct cli_value *v = cmd->values; v < cmd->values + cmd->nvalues; v++)
			cli_put_value(to, v,
				      v->instead && v->option->flags & CLI_KEY &&
						      v->option->type == CLI_SID ?
					      sid_str(&state->agent->allocated) :
					      v->word);
	}
	if (to && !fclose(to))
		store_put(state->store, RECORD_COMMAND, no_key, rd_over(text, size));
	else
		store_renew(state->store);
	free(text);
}

static void save_config(struct state *state, struct store *store)
{
	struct config running = { 0 };

	if (!config_describe(state->agent, &running))
		store_fail(store);
	for (char *line = running.text, *end; line && (end = strchr(line, '\n')); line = end + 1)
		store_put(store, RECORD_COMMAND, no_key, rd_over(line, end - line));
	free(running.text);
	if (state->file->applied.size)
		store_put(store, RECORD_FILE, only_key,
			  rd_over(state->file->applied.text, state->file->applied.size));
}

static void save_reservations(const struct model *m, struct store *store)
{
	const struct sid_reservation *reservation;

	for_each_hashed(reservation, m->reservations) {
		struct packer p = { .wr = wr_over(SCRATCH(PACKED_ENTRY), PACKED_ENTRY) };

		pack_sid(&p, reservation->sid);
		store_put(store, RECORD_RESERVATION,
			  rd_over(reservation->owner, strlen(reservation->owner)),
			  rd_over(p.wr.buf, p.wr.len));
	}
}

static void pack_cursors(struct packer *p, struct model *m)
{
	PACK(p, m->next_label);
	PACK(p, m->next_function);
}

static void save_cursors(struct model *m, struct store *store)
{
	struct packer p = { .wr = wr_over(SCRATCH(PACKED_ENTRY), PACKED_ENTRY) };

	pack_cursors(&p, m);
	store_put(store, RECORD_CURSORS, only_key, rd_over(p.wr.buf, p.wr.len));
}

/* Paths that need the imported entries must not wait for the routing daemon's first answer. */
static void save_imports(const struct model *m, struct store *store)
{
	const size_t size = (HASH_COUNT(m->srdb.by_nai) + 1) * PACKED_ENTRY;
	struct packer p = { .wr = wr_over(malloc(size), size) };
	const struct srdb_entry *entry;

	if (!p.wr.buf) {
		store_fail(store);
		return;
	}
	for_each_hashed(entry, m->srdb.by_nai) {
		if (!entry->source)
			continue;
		pack_number(&p, entry->source, IGP_MAX);
		pack_srdb(&p, entry->spec);
	}
	store_put(store, RECORD_IMPORT, only_key, rd_over(p.wr.buf, p.wr.len));
	free(p.wr.buf);
}

static void save(struct saver *saver, struct store *store, bool all)
{
	struct state *state = container_of(saver, struct state, saver);
	struct model *m = &state->agent->model;
	const uint32_t allocations = m->next_label + m->next_function;

	if (all) {
		save_config(state, store);
		save_reservations(m, store);
	}
	if (all || allocations != state->saved_allocations)
		save_cursors(m, store);
	if (all || state->imports_unsaved)
		save_imports(m, store);
	state->saved_allocations = allocations;
	state->imports_unsaved = false;
}

static void on_model_event(struct listener *listener, const struct model_event *event)
{
	struct state *state = container_of(listener, struct state, listener);

	if (event->change != CHANGE_IMPORT)
		return;
	state->imports_unsaved = true;
	store_wake(state->store);
}

static struct packer reader_of(const struct state *state, enum record_kind kind)
{
	const struct record *record = store_find(state->store, kind, only_key);

	return (struct packer){ .rd = record ? record->value : no_key };
}

static void restore_imports(struct state *state)
{
	struct packer p = reader_of(state, RECORD_IMPORT);
	struct err ignored;

	while (p.rd.left) {
		const uint32_t source = pack_number(&p, 0, IGP_MAX);
		const struct srdb_spec spec = pack_srdb(&p, (struct srdb_spec){ 0 });

		if (source && state->agent->imports[source - 1] &&
		    !srdb_find(&state->agent->model.srdb, &spec.nai))
			srdb_set(&state->agent->model, &spec, source, &ignored);
	}
}

static void restore_file(struct state *state)
{
	const struct rd text = reader_of(state, RECORD_FILE).rd;
	const struct record *record;
	char owner[RESERVATION_OWNER_SIZE];

	state->file->applied.text = text.left ? strndup((const char *)text.pos, text.left) : NULL;
	state->file->applied.size =
		state->file->applied.text ? strlen(state->file->applied.text) : 0;
	for_each_record(state->store, RECORD_RESERVATION, record) {
		const struct sid sid =
			pack_sid(&(struct packer){ .rd = record->value }, (struct sid){ 0 });

		snprintf(owner, sizeof(owner), "%.*s", (int)record->key.left,
			 (const char *)record->key.pos);
		sid_reserve(&state->agent->model, owner, &sid);
	}
}

void state_restore(struct state *state)
{
	struct packer cursors = reader_of(state, RECORD_CURSORS);
	struct model *m = &state->agent->model;
	const struct record *record;
	struct err err;
	uint32_t msd;

	m->restoring = true;
	pack_cursors(&cursors, m);
	pcc_restore_begin(state->agent->pcc, state->store);
	for_each_record(state->store, RECORD_COMMAND, record)
		if (!config_try(state->agent, record->value, &err))
			log_warn("cannot restore %s", err.msg);
	restore_imports(state);
	/* A path stays, though invalid, when the MSD is lowered under it. */
	msd = m->node.msd;
	m->node.msd = MAX_MSD;
	pcc_restore_end(state->agent->pcc);
	m->node.msd = msd;
	m->restoring = false;
	restore_file(state);
}

/* A namespace takes its maps with it, and the state names one of them. */
static void collect_garbage(const char *own)
{
	char pattern[PATH_MAX], path[PATH_MAX];
	glob_t found;

	snprintf(pattern, sizeof(pattern), "%s/agent-*" SUFFIX, ctl_directory());
	if (glob(pattern, GLOB_NOSORT, NULL, &found))
		return;
	for (char **name = found.gl_pathv; *name; name++) {
		const uint32_t token = strcmp(*name, own) != 0 ? store_peek_token(*name) : 0;
		static const char *const leftovers[] = { SUFFIX, SUFFIX ".damaged", SUFFIX ".new",
							 ".sock", ".sock.lock" };

		if (!token || dataplane_token_lives(token))
			continue;
		snprintf(path, sizeof(path), "%.*s.sock.lock",
			 (int)(strlen(*name) - strlen(SUFFIX)), *name);
		for (size_t i = 0, used = ctl_is_locked(path); !used && i < ARRAY_SIZE(leftovers);
		     i++) {
			snprintf(path, sizeof(path), "%.*s%s",
				 (int)(strlen(*name) - strlen(SUFFIX)), *name, leftovers[i]);
			unlink(path);
		}
	}
	globfree(&found);
}

bool state_open(struct state *state, struct err *err)
{
	char path[PATH_MAX];

	if (!ctl_path("agent", SUFFIX, path, sizeof(path), err))
		return false;
	collect_garbage(path);
	state->store = store_open(path, state->agent->base, err);
	if (!state->store)
		return false;
	state->saver.save = save;
	state->listener.changed = on_model_event;
	store_join(state->store, &state->saver);
	model_listen(&state->agent->model, &state->listener);
	return true;
}

void state_close(struct state *state)
{
	struct config running = { 0 };
	const bool empty = !state->agent->model.paths && !state->agent->model.steers &&
			   !state->agent->model.sids && config_describe(state->agent, &running) &&
			   !running.size;

	free(running.text);
	model_unlisten(&state->agent->model, &state->listener);
	store_close(state->store, empty);
	state->store = NULL;
	pcc_stop_saving(state->agent->pcc);
}
