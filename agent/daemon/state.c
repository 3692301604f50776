// SPDX-License-Identifier: GPL-2.0
#include "daemon/state.h"

#include <glob.h>
#include <limits.h>
#include <unistd.h>

#include "cli/socket.h"
#include "daemon/reload.h"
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

void state_note_command(const struct ctl_request *req)
{
	const struct cli_command *cmd = req->cmd;
	struct agent *agent = agent_of(req);
	char *text = NULL;
	size_t size;
	FILE *to;

	if (!agent->store || !is_edit(cmd))
		return;
	to = open_memstream(&text, &size);
	if (to) {
		fprintf(to, "%s %s", cmd->object->name, cmd->verb->name);
		/* "psid add auto" is saved with the value that it got. */
		for (const struct cli_value *v = cmd->values; v < cmd->values + cmd->nvalues; v++)
			cli_put_value(to, v,
				      v->instead && v->option->flags & CLI_KEY &&
						      v->option->type == CLI_SID ?
					      sid_str(&agent->allocated) :
					      v->word);
	}
	if (to && !fclose(to))
		store_put(agent->store, RECORD_COMMAND, no_key, rd_over(text, size));
	else
		store_renew(agent->store);
	free(text);
}

static void save_config(struct agent *agent, struct store *store)
{
	struct config running = { 0 };

	if (!config_describe(agent, &running))
		store_fail(store);
	for (char *line = running.text, *end; line && (end = strchr(line, '\n')); line = end + 1)
		store_put(store, RECORD_COMMAND, no_key, rd_over(line, end - line));
	free(running.text);
	if (agent->file.size)
		store_put(store, RECORD_FILE, only_key,
			  rd_over(agent->file.text, agent->file.size));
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
	struct agent *agent = container_of(saver, struct agent, saver);
	struct model *m = &agent->model;
	const uint32_t allocations = m->next_label + m->next_function;

	if (all) {
		save_config(agent, store);
		save_reservations(m, store);
	}
	if (all || allocations != agent->saved_allocations)
		save_cursors(m, store);
	if (all || agent->imports_unsaved)
		save_imports(m, store);
	agent->saved_allocations = allocations;
	agent->imports_unsaved = false;
}

static void on_model_event(struct listener *listener, const struct model_event *event)
{
	struct agent *agent = container_of(listener, struct agent, state_listener);

	if (event->change != CHANGE_IMPORT)
		return;
	agent->imports_unsaved = true;
	store_wake(agent->store);
}

static struct packer reader_of(const struct agent *agent, enum record_kind kind)
{
	const struct record *record = store_find(agent->store, kind, only_key);

	return (struct packer){ .rd = record ? record->value : no_key };
}

static void restore_imports(struct agent *agent)
{
	struct packer p = reader_of(agent, RECORD_IMPORT);
	struct err ignored;

	while (p.rd.left) {
		const uint32_t source = pack_number(&p, 0, IGP_MAX);
		const struct srdb_spec spec = pack_srdb(&p, (struct srdb_spec){ 0 });

		if (source && agent->imports[source - 1] &&
		    !srdb_find(&agent->model.srdb, &spec.nai))
			srdb_set(&agent->model, &spec, source, &ignored);
	}
}

static void restore_file(struct agent *agent)
{
	const struct rd text = reader_of(agent, RECORD_FILE).rd;
	const struct record *record;
	char owner[RESERVATION_OWNER_SIZE];

	agent->file.text = text.left ? strndup((const char *)text.pos, text.left) : NULL;
	agent->file.size = agent->file.text ? strlen(agent->file.text) : 0;
	for_each_record(agent->store, RECORD_RESERVATION, record) {
		const struct sid sid =
			pack_sid(&(struct packer){ .rd = record->value }, (struct sid){ 0 });

		snprintf(owner, sizeof(owner), "%.*s", (int)record->key.left,
			 (const char *)record->key.pos);
		sid_reserve(&agent->model, owner, &sid);
	}
}

void state_restore(struct agent *agent)
{
	struct packer cursors = reader_of(agent, RECORD_CURSORS);
	struct model *m = &agent->model;
	const struct record *record;
	struct err err;
	uint32_t msd;

	m->restoring = true;
	pack_cursors(&cursors, m);
	pcc_restore_begin(agent->pcc, agent->store);
	for_each_record(agent->store, RECORD_COMMAND, record)
		if (!config_try(agent, record->value, &err))
			log_warn("cannot restore %s", err.msg);
	restore_imports(agent);
	/* A path stays, though invalid, when the MSD is lowered under it. */
	msd = m->node.msd;
	m->node.msd = MAX_MSD;
	pcc_restore_end(agent->pcc);
	m->node.msd = msd;
	m->restoring = false;
	restore_file(agent);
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

bool state_open(struct agent *agent, struct err *err)
{
	char path[PATH_MAX];

	if (!ctl_path("agent", SUFFIX, path, sizeof(path), err))
		return false;
	collect_garbage(path);
	agent->store = store_open(path, agent->base, err);
	if (!agent->store)
		return false;
	agent->saver.save = save;
	agent->state_listener.changed = on_model_event;
	store_join(agent->store, &agent->saver);
	model_listen(&agent->model, &agent->state_listener);
	return true;
}

void state_close(struct agent *agent)
{
	struct config running = { 0 };
	const bool empty = !agent->model.paths && !agent->model.steers && !agent->model.sids &&
			   config_describe(agent, &running) && !running.size;

	free(running.text);
	model_unlisten(&agent->model, &agent->state_listener);
	store_close(agent->store, empty);
	agent->store = NULL;
	pcc_stop_saving(agent->pcc);
}
