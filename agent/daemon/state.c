// SPDX-License-Identifier: GPL-2.0
#include "daemon/state.h"

#include <glob.h>
#include <limits.h>
#include <unistd.h>

#include "bgp/saved.h"
#include "cli/socket.h"
#include "lib/log.h"
#include "pcc/restore.h"
#include "policy/allocate.h"
#include "policy/pack.h"

#define SUFFIX ".state"
#define PACKED_ENTRY 256

/* Records with no key accumulate. A record with the fixed key replaces the last of its kind. */
static const struct rd no_key, only_key = { (const uint8_t *)"", 1 };

static bool is_edit(const struct cli_command *cmd)
{
	static const char *const verbs[] = { "add", "replace", "set", "del", NULL };

	return word_index(verbs, cmd->verb->name) >= 0;
}

static void write_command(FILE *to, const struct agent *agent, const struct cli_command *cmd)
{
	fprintf(to, "%s %s", cmd->object->name, cmd->verb->name);
	for (const struct cli_value *v = cmd->values; v < cmd->values + cmd->nvalues; v++) {
		/* "psid add auto" is saved with the value that it got. */
		if (v->instead && v->option->flags & CLI_KEY && v->option->type == CLI_SID)
			cli_put_value(to, v, sid_str(&agent->allocated));
		else
			cli_put_value(to, v, v->word);
	}
}

/* If the command cannot be saved, a new snapshot saves its effect. */
void state_note_command(struct state *state, const struct cli_command *cmd)
{
	char *text = NULL;
	size_t size;
	FILE *to;

	if (!state->store || !is_edit(cmd))
		return;
	to = open_memstream(&text, &size);
	if (!to) {
		store_renew(state->store);
		return;
	}
	write_command(to, state->agent, cmd);
	if (fclose(to))
		store_renew(state->store);
	else
		store_put(state->store, RECORD_COMMAND, no_key, rd_over(text, size));
	free(text);
}

static void save_commands(struct store *store, const char *text)
{
	for (const char *end = strchr(text, '\n'); end; end = strchr(text, '\n')) {
		store_put(store, RECORD_COMMAND, no_key, rd_over(text, end - text));
		text = end + 1;
	}
}

static void save_config(struct state *state, struct store *store)
{
	struct config running = { 0 };

	if (!config_describe(state->agent, &running))
		store_fail(store);
	if (running.text)
		save_commands(store, running.text);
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

/* The cursors are the positions at which the allocation of labels and SIDs goes on. */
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

/* Imported entries are saved so that, after a restart, paths need not wait for FRR's answer. */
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
	p.wr = wr_over(p.wr.buf, size);
	for_each_hashed(entry, m->srdb.by_nai)
		if (entry->source)
			wr_bytes(&p.wr, &entry->spec.structure, sizeof(entry->spec.structure));
	store_put(store, RECORD_IMPORT_STRUCTURES, only_key, rd_over(p.wr.buf, p.wr.len));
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
	struct rd structures = reader_of(state, RECORD_IMPORT_STRUCTURES).rd;
	struct err ignored;

	while (p.rd.left) {
		const uint32_t source = pack_number(&p, 0, IGP_MAX);
		struct srdb_spec spec = pack_srdb(&p, (struct srdb_spec){ 0 });

		rd_bytes(&structures, &spec.structure, sizeof(spec.structure));
		if (source && state->agent->imports[source - 1] &&
		    !srdb_find(&state->agent->model.srdb, &spec.nai))
			srdb_set(&state->agent->model, &spec, source, &ignored);
	}
}

static void restore_file(struct state *state)
{
	const struct rd text = reader_of(state, RECORD_FILE).rd;
	struct config *applied = &state->file->applied;
	const struct record *record;
	char owner[RESERVATION_OWNER_SIZE];

	applied->text = text.left ? strndup((const char *)text.pos, text.left) : NULL;
	applied->size = applied->text ? strlen(applied->text) : 0;
	for_each_record(state->store, RECORD_RESERVATION, record) {
		struct packer p = { .rd = record->value };
		const struct sid sid = pack_sid(&p, (struct sid){ 0 });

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
	bgp_restore_demands(m, state->store);
	/* A path may be deeper than an MSD that was lowered later. It is kept, though invalid. */
	msd = m->node.msd;
	m->node.msd = MAX_MSD;
	pcc_restore_end(state->agent->pcc);
	m->node.msd = msd;
	m->restoring = false;
	bgp_restore_rides(m, state->store);
	restore_file(state);
}

/* Removes the state file @name and the files that go with it, unless an agent has their lock. */
static void remove_files(const char *name)
{
	static const char *const suffixes[] = { SUFFIX, SUFFIX ".damaged", SUFFIX ".new", ".sock",
						".sock.lock" };
	const int stem = (int)(strlen(name) - strlen(SUFFIX));
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%.*s.sock.lock", stem, name);
	if (ctl_is_locked(path))
		return;
	for (size_t i = 0; i < ARRAY_SIZE(suffixes); i++) {
		snprintf(path, sizeof(path), "%.*s%s", stem, name, suffixes[i]);
		unlink(path);
	}
}

/*
 * Removes the files of network namespaces that no longer exist. A state's token names one of
 * its eBPF maps, and the maps are freed with their namespace.
 */
static void remove_stale_states(const char *own)
{
	char pattern[PATH_MAX];
	glob_t found;

	snprintf(pattern, sizeof(pattern), "%s/agent-*" SUFFIX, ctl_directory());
	if (glob(pattern, GLOB_NOSORT, NULL, &found))
		return;
	for (char **name = found.gl_pathv; *name; name++) {
		uint32_t token;

		if (!strcmp(*name, own))
			continue;
		token = store_peek_token(*name);
		if (token && !dataplane_token_lives(token))
			remove_files(*name);
	}
	globfree(&found);
}

bool state_open(struct state *state, struct err *err)
{
	char path[PATH_MAX];

	if (!ctl_path("agent", SUFFIX, path, sizeof(path), err))
		return false;
	remove_stale_states(path);
	state->store = store_open(path, state->agent->base, err);
	if (!state->store)
		return false;
	state->saver.save = save;
	state->listener.changed = on_model_event;
	store_join(state->store, &state->saver);
	bgp_set_store(state->agent->bgp, state->store);
	model_listen(&state->agent->model, &state->listener);
	return true;
}

static bool is_empty(struct agent *agent)
{
	struct config running = { 0 };
	bool described;

	if (agent->model.paths || agent->model.steers || agent->model.sids)
		return false;
	described = config_describe(agent, &running);
	free(running.text);
	return described && !running.size;
}

void state_close(struct state *state)
{
	const bool empty = is_empty(state->agent);

	model_unlisten(&state->agent->model, &state->listener);
	store_close(state->store, empty);
	state->store = NULL;
	pcc_stop_saving(state->agent->pcc);
	bgp_set_store(state->agent->bgp, NULL);
}
