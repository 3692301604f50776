// SPDX-License-Identifier: GPL-2.0
#include "daemon/reload.h"

#include "commands/common.h"
#include "commands/grammar.h"
#include "lib/file.h"
#include "lib/log.h"
#include "pcc/session.h"
#include "policy/allocate.h"

/* One object or one setting of a configuration. Tables of lines are keyed by @undo. */
struct line {
	char *undo; /* the command that deletes the object, or restores the setting's default */
	char *make; /* the command that creates or replaces it */
	char *pce_name; /* in the line of a PCE, with the next two; otherwise NULL */
	struct addr pce_address;
	uint32_t pce_port;
	bool failed; /* @make was refused, and is to be tried again */
	UT_hash_handle hh;
};

/*
 * Writes the options that identify the object of @cmd. Two of them may be missing from @cmd:
 * "config show" leaves out a default preference, and a function's SID implies its plane.
 */
static void put_key(FILE *to, const struct cli_command *cmd)
{
	/* A SID is known by its address, whatever the length of its prefix. */
	if (cli_is(cmd, "sid", "add")) {
		fprintf(to, " %s", addr_str(&cli_get(cmd, "sid")->prefix.addr));
		return;
	}
	for (const struct cli_value *v = cmd->values; v < cmd->values + cmd->nvalues; v++)
		if (v->option->flags & CLI_KEY)
			cli_put_value(to, v, v->word);
	if (cli_is(cmd, "policy", "add"))
		fprintf(to, " preference %u", cli_number(cmd, "preference", DEFAULT_PREFERENCE));
	if (cli_is(cmd, "srdb", "add") && cli_get(cmd, "function"))
		fprintf(to, " plane %s", plane_name(cli_get(cmd, "sid") ? PLANE_SRV6 : PLANE_MPLS));
}

/*
 * Returns the command that applies @cmd or, with @undo, reverses it; NULL without memory. For
 * a "set" command, it covers only @setting. For any other, @setting is NULL.
 */
static char *write_command(const struct cli_command *cmd, const struct cli_value *setting,
			   bool undo)
{
	char *text = NULL;
	size_t size;
	FILE *to = open_memstream(&text, &size);

	if (!to)
		return NULL;
	if (setting) {
		fprintf(to, "%s set", cmd->object->name);
		put_key(to, cmd);
		cli_put_value(to, setting, undo ? setting->option->preset : setting->word);
	} else if (undo) {
		fprintf(to, "%s del", cmd->object->name);
		put_key(to, cmd);
	} else {
		fprintf(to, "%s replace", cmd->object->name);
		for (const struct cli_value *v = cmd->values; v < cmd->values + cmd->nvalues; v++)
			cli_put_value(to, v, v->word);
	}
	if (!fclose(to))
		return text;
	free(text);
	return NULL;
}

static bool add_line(struct line **lines, const struct cli_command *cmd,
		     const struct cli_value *setting)
{
	struct line *line = malloc(sizeof(*line));

	if (!line)
		return false;
	*line = (struct line){ write_command(cmd, setting, true),
			       write_command(cmd, setting, false) };
	HASH_ADD_KEYPTR(hh, *lines, line->undo ?: "", strlen(line->undo ?: ""), line);
	if (cli_is(cmd, "pce", "add")) {
		line->pce_name = strdup(cli_name(cmd, "name"));
		line->pce_address = cli_addr(cmd, "address", line->pce_address);
		line->pce_port = cli_number(cmd, "port", PCEP_PORT);
		if (!line->pce_name)
			return false;
	}
	return line->undo && line->make;
}

static bool take_command(void *lines, char *const *words, size_t count, struct err *err)
{
	struct cli_command cmd;

	if (!cli_parse(&srpcc_grammar, words, count, &cmd, err))
		return false;
	if (cmd.help || !cmd.verb->options)
		return invalid(err, "this is no configuration");
	if (strcmp(cmd.verb->name, "set") != 0) {
		if (!add_line(lines, &cmd, NULL))
			return no_memory(err);
		return true;
	}
	for (const struct cli_value *v = cmd.values; v < cmd.values + cmd.nvalues; v++)
		if (v->option->preset && !add_line(lines, &cmd, v))
			return no_memory(err);
	return true;
}

static void free_lines(struct line *lines)
{
	struct line *line = lines, *next;

	HASH_CLEAR(hh, lines);
	for (; line; line = next) {
		next = line->hh.next;
		free(line->undo);
		free(line->make);
		free(line->pce_name);
		free(line);
	}
}

static bool read_lines(const struct config *config, struct line **lines)
{
	return config_read(config, false, take_command, lines, stderr);
}

static bool running_lines(struct agent *agent, struct line **lines)
{
	struct config running = { 0 };
	bool ok = config_describe(agent, &running);

	if (ok)
		ok = read_lines(&running, lines);
	free(running.text);
	return ok;
}

/* Returns the line of @lines that is about the same object or setting as @line, or NULL. */
static const struct line *find_line(const struct line *lines, const struct line *line)
{
	const struct line *found;

	HASH_FIND_STR(lines, line->undo, found);
	return found;
}

static bool has_same_line(const struct line *lines, const struct line *line)
{
	const struct line *found = find_line(lines, line);

	return found && !strcmp(found->make, line->make);
}

static bool try_command(struct agent *agent, const char *command, struct err *err)
{
	return config_try(agent, rd_over(command, strlen(command)), err);
}

struct edit {
	struct line *running; /* what the agent has now */
	struct line *old; /* the file as last applied; its lines are undone unless @new has them */
	struct line *new; /* the file as it is now */
	enum reload_scope scope;
};

static bool is_to_be_made(const struct edit *edit, const struct line *line)
{
	return !has_same_line(edit->running, line) &&
	       (edit->scope == RELOAD_ALL || !has_same_line(edit->old, line));
}

static bool names_pce(const struct line *lines, const struct pce *pce)
{
	const struct line *line;

	for_each_hashed(line, lines)
		if (line->pce_name && !strcmp(line->pce_name, pce->config.name))
			break;
	return line;
}

/*
 * A controller is known by its address. So a PCE of the file whose address turns up under another
 * name is renamed, and keeps its session and its paths. Returns how many were.
 */
static size_t rename_pces(struct agent *agent, const struct edit *edit)
{
	const struct line *line;
	size_t count = 0;

	for_each_hashed(line, edit->new) {
		struct pce *pce =
			line->pce_name && is_to_be_made(edit, line) ?
				pce_find_at(agent->pcc, &line->pce_address, line->pce_port) :
				NULL;

		if (!pce || !strcmp(pce->config.name, line->pce_name))
			continue;
		if (names_pce(edit->old, pce) || names_pce(edit->new, pce))
			count += pce_rename(pce, line->pce_name);
	}
	return count;
}

static void add_new_lines(struct agent *agent, const struct edit *edit, size_t *count,
			  struct err *err)
{
	struct line *line;

	for_each_hashed(line, edit->new) {
		line->failed = false;
		if (!is_to_be_made(edit, line))
			continue;
		line->failed = !try_command(agent, line->make, err);
		(*count)++;
	}
}

/* Goes from the last line to the first, since a line may depend on those before it. */
static bool undo_old_lines(struct agent *agent, const struct edit *edit, size_t *count,
			   struct err *err)
{
	const struct line *line;

	if (!edit->old)
		return true;
	line = ELMT_FROM_HH(edit->old->hh.tbl, edit->old->hh.tbl->tail);
	for (; line; line = line->hh.prev) {
		if (find_line(edit->new, line) || !find_line(edit->running, line))
			continue;
		(*count)++;
		if (!try_command(agent, line->undo, err))
			return false;
	}
	return true;
}

static bool retry_failed_lines(struct agent *agent, const struct edit *edit, struct err *err)
{
	const struct line *line;

	for_each_hashed(line, edit->new)
		if (line->failed && !try_command(agent, line->make, err))
			return false;
	return true;
}

/*
 * New objects are added before old ones are deleted, so that traffic always has a path. A new
 * one may clash with an old one, so those that were refused are tried again at the end.
 */
static bool apply_lines(struct agent *agent, const struct edit *edit, size_t *count,
			struct err *err)
{
	bool ok;

	agent->reloading = true;
	add_new_lines(agent, edit, count, err);
	ok = undo_old_lines(agent, edit, count, err);
	if (ok)
		ok = retry_failed_lines(agent, edit, err);
	agent->reloading = false;
	return ok;
}

static bool apply(struct agent *agent, const struct edit *edit, size_t *count, struct err *err)
{
	struct edit rest = *edit;
	bool ok;

	*count = rename_pces(agent, edit);
	if (!*count)
		return apply_lines(agent, edit, count, err);
	rest.running = NULL;
	ok = running_lines(agent, &rest.running) ? apply_lines(agent, &rest, count, err) :
						   no_memory(err);
	free_lines(rest.running);
	return ok;
}

/* Tries @edit on a copy of the agent, since the file may clash with what commands have added. */
static bool dry_run(const struct edit *edit, struct err *err)
{
	const struct line *line;
	struct agent scratch;
	size_t count;
	bool ok;

	if (config_scratch_init(&scratch, NULL)) {
		for_each_hashed(line, edit->running)
			try_command(&scratch, line->make, err);
		ok = apply(&scratch, edit, &count, err);
	} else {
		ok = no_memory(err);
	}
	config_scratch_fini(&scratch);
	return ok;
}

static void roll_back(struct agent *agent, struct line *before)
{
	struct edit back = { .new = before };
	struct err err;
	size_t count;

	if (running_lines(agent, &back.running)) {
		back.old = back.running;
		if (!apply(agent, &back, &count, &err))
			log_error("cannot go back to the configuration as it was: %s", err.msg);
	}
	free_lines(back.running);
}

/* Makes the edit, or else leaves the running configuration as it was. */
static bool apply_or_roll_back(struct agent *agent, const struct edit *edit, size_t *count,
			       struct err *err)
{
	if (!dry_run(edit, err))
		return false;
	if (apply(agent, edit, count, err))
		return true;
	roll_back(agent, edit->running);
	return false;
}

static bool apply_config(struct config_file *file, const struct config *canonical, const char *name,
			 enum reload_scope scope)
{
	const struct config old = { "the saved configuration", file->applied.text,
				    file->applied.size };
	struct edit edit = { .scope = scope };
	size_t count = 0;
	struct err err;
	bool ok;

	err_no_memory(&err);
	ok = read_lines(&old, &edit.old);
	if (ok)
		ok = read_lines(canonical, &edit.new);
	if (ok)
		ok = running_lines(file->agent, &edit.running);
	if (ok)
		ok = apply_or_roll_back(file->agent, &edit, &count, &err);
	if (ok)
		log_urgent("info", "%s is applied, with %zu changes", name, count);
	else
		fprintf(stderr, "Error: %s: %s\n", name, err.msg);
	free_lines(edit.running);
	free_lines(edit.old);
	free_lines(edit.new);
	return ok;
}

/* Takes over the text of @canonical as the configuration that was last applied. */
static void set_applied(struct config_file *file, struct config *canonical)
{
	free(file->applied.text);
	file->applied.text = canonical->text;
	file->applied.size = canonical->size;
	canonical->text = NULL;
	store_renew(file->store);
}

bool reload_remember(struct config_file *file)
{
	struct config canonical = { 0 };
	const bool ok = config_describe(file->agent, &canonical);

	if (ok)
		set_applied(file, &canonical);
	free(canonical.text);
	return ok;
}

static bool is_applied(const struct config_file *file, const struct config *canonical)
{
	return canonical->size == file->applied.size &&
	       !memcmp(canonical->text, file->applied.text ?: "", canonical->size);
}

bool reload_config(struct config_file *file, const struct config *config, enum reload_scope scope)
{
	struct config canonical = { 0 };
	struct agent scratch;
	bool ok = config_scratch_init(&scratch, file->agent);

	if (ok)
		ok = config_run(&scratch, config);
	if (ok)
		ok = config_describe(&scratch, &canonical);
	if (ok && (scope != RELOAD_EDITS || !is_applied(file, &canonical)))
		ok = apply_config(file, &canonical, config->name, scope);
	if (ok) {
		sid_move_reservations(&file->agent->model, &scratch.model);
		set_applied(file, &canonical);
	}
	config_scratch_fini(&scratch);
	free(canonical.text);
	return ok;
}

bool reload_file(struct config_file *file, struct err *err)
{
	struct config config = { file->path };
	bool ok;

	if (!config.name || !file_can_be_read_again(config.name)) {
		err_set(err, ERR_INVALID, "there is no configuration file to read again");
		log_warn("%s", err->msg);
		return false;
	}
	ok = file_read(config.name, &config.text, &config.size, err);
	if (ok)
		ok = reload_config(file, &config, RELOAD_ALL);
	else
		log_urgent("error", "%s", err->msg);
	free(config.text);
	if (ok)
		return true;
	log_urgent("error", "%s is not applied, and nothing has changed", config.name);
	return invalid(err, "%s is not applied; the agent's log says why", config.name);
}
