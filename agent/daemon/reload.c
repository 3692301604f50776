// SPDX-License-Identifier: GPL-2.0
#include "daemon/reload.h"

#include "commands/common.h"
#include "commands/grammar.h"
#include "lib/file.h"
#include "lib/log.h"
#include "policy/allocate.h"

/* An object, or one setting. */
struct line {
	char *undo; /* the command that removes it, by which it is known */
	char *make;
	bool failed;
	UT_hash_handle hh;
};

/* "config show" leaves out a default preference, and a function's plane shows in its SID. */
static void put_key(FILE *to, const struct cli_command *cmd)
{
	for (const struct cli_value *v = cmd->values; v < cmd->values + cmd->nvalues; v++)
		if (v->option->flags & CLI_KEY)
			cli_put_value(to, v, v->word);
	if (cli_is(cmd, "policy", "add"))
		fprintf(to, " preference %u", cli_number(cmd, "preference", DEFAULT_PREFERENCE));
	if (cli_is(cmd, "srdb", "add") && cli_get(cmd, "function"))
		fprintf(to, " plane %s", plane_name(cli_get(cmd, "sid") ? PLANE_SRV6 : PLANE_MPLS));
}

/* Of all @cmd or, with @setting, of that alone. Returns NULL without memory. */
static char *write_command(const struct cli_command *cmd, const struct cli_value *setting,
			   bool undo)
{
	const bool sets = !strcmp(cmd->verb->name, "set");
	char *text = NULL;
	size_t size;
	FILE *to = open_memstream(&text, &size);

	if (!to)
		return NULL;
	fprintf(to, "%s %s", cmd->object->name, sets ? "set" : undo ? "del" : "replace");
	if (sets || undo)
		put_key(to, cmd);
	if (setting)
		cli_put_value(to, setting, undo ? setting->option->preset : setting->word);
	for (const struct cli_value *v = cmd->values;
	     !sets && !undo && v < cmd->values + cmd->nvalues; v++)
		cli_put_value(to, v, v->word);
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
	return line->undo && line->make;
}

static bool take_command(void *lines, char *const *words, size_t count, struct err *err)
{
	struct cli_command cmd;
	bool ok = true;

	if (!cli_parse(&srpcc_grammar, words, count, &cmd, err))
		return false;
	if (cmd.help || !cmd.verb->options)
		return invalid(err, "this is no configuration");
	if (strcmp(cmd.verb->name, "set") != 0)
		return add_line(lines, &cmd, NULL) || no_memory(err);
	for (const struct cli_value *v = cmd.values; ok && v < cmd.values + cmd.nvalues; v++)
		ok = !v->option->preset || add_line(lines, &cmd, v);
	return ok || no_memory(err);
}

static void free_lines(struct line *lines)
{
	struct line *line = lines, *next;

	HASH_CLEAR(hh, lines);
	for (; line; line = next) {
		next = line->hh.next;
		free(line->undo);
		free(line->make);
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
	const bool ok = config_describe(agent, &running) && read_lines(&running, lines);

	free(running.text);
	return ok;
}

static const struct line *twin(const struct line *lines, const struct line *line)
{
	const struct line *found;

	HASH_FIND_STR(lines, line->undo, found);
	return found;
}

static bool has_same(const struct line *lines, const struct line *line)
{
	const struct line *found = twin(lines, line);

	return found && !strcmp(found->make, line->make);
}

static bool try(struct agent *agent, const char *command, struct err *err)
{
	return config_try(agent, rd_over(command, strlen(command)), err);
}

struct edit {
	struct line *running;
	struct line *old; /* what is only here goes */
	struct line *new;
	enum reload_scope scope;
};

/* What is new comes before the old goes, so that traffic has a way. What that refuses is tried again. */
static bool apply(struct agent *agent, const struct edit *c, size_t *count, struct err *err)
{
	const struct line *last =
		c->old ? ELMT_FROM_HH(c->old->hh.tbl, c->old->hh.tbl->tail) : NULL;
	struct line *line;
	bool ok = true;

	*count = 0;
	agent->reloading = true;
	for_each_hashed(line, c->new) {
		const bool due = !has_same(c->running, line) &&
				 (c->scope == RELOAD_ALL || !has_same(c->old, line));

		line->failed = due && !try(agent, line->make, err);
		*count += due;
	}
	for (; last && ok; last = last->hh.prev) {
		if (twin(c->new, last) || !twin(c->running, last))
			continue;
		ok = try(agent, last->undo, err);
		++*count;
	}
	for_each_hashed(line, c->new)
		ok = ok && (!line->failed || try(agent, line->make, err));
	agent->reloading = false;
	return ok;
}

/* The file may clash with what commands have added. */
static bool rehearse(const struct edit *c, struct err *err)
{
	const struct line *line;
	struct agent scratch;
	size_t count;
	bool ok = config_scratch_init(&scratch, NULL) || no_memory(err);

	for_each_hashed(line, ok ? c->running : NULL)
		try(&scratch, line->make, err);
	ok = ok && apply(&scratch, c, &count, err);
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

static bool follow(struct config_file *file, const struct config *canonical, const char *name,
		   enum reload_scope scope)
{
	const struct config old = { "the saved configuration", file->applied.text,
				    file->applied.size };
	struct edit c = { .scope = scope };
	size_t count = 0;
	struct err err;
	bool ok;

	err_no_memory(&err);
	ok = read_lines(&old, &c.old) && read_lines(canonical, &c.new) &&
	     running_lines(file->agent, &c.running) && rehearse(&c, &err);
	if (ok && !(ok = apply(file->agent, &c, &count, &err)))
		roll_back(file->agent, c.running);
	if (ok)
		log_urgent("info", "%s is applied, with %zu changes", name, count);
	else
		fprintf(stderr, "Error: %s: %s\n", name, err.msg);
	free_lines(c.running);
	free_lines(c.old);
	free_lines(c.new);
	return ok;
}

static void keep(struct config_file *file, struct config *canonical)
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
		keep(file, &canonical);
	free(canonical.text);
	return ok;
}

bool reload_config(struct config_file *file, const struct config *config, enum reload_scope scope)
{
	struct config canonical = { 0 };
	struct agent scratch;
	bool ok = config_scratch_init(&scratch, file->agent) && config_run(&scratch, config) &&
		  config_describe(&scratch, &canonical);
	const bool same = ok && canonical.size == file->applied.size &&
			  !memcmp(canonical.text, file->applied.text ?: "", canonical.size);

	ok = ok &&
	     ((same && scope == RELOAD_EDITS) || follow(file, &canonical, config->name, scope));
	if (ok) {
		sid_move_reservations(&file->agent->model, &scratch.model);
		keep(file, &canonical);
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
	if (!ok)
		log_urgent("error", "%s", err->msg);
	ok = ok && reload_config(file, &config, RELOAD_ALL);
	free(config.text);
	if (ok)
		return true;
	log_urgent("error", "%s is not applied, and nothing has changed", config.name);
	return invalid(err, "%s is not applied; the agent's log says why", config.name);
}
