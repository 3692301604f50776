// SPDX-License-Identifier: GPL-2.0
#include "daemon/reload.h"

#include "cli/batch.h"
#include "commands/grammar.h"
#include "commands/objects.h"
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

static bool run_text(const struct config *config, bool force, batch_runner *run, void *arg,
		     FILE *errors)
{
	FILE *file = config->size ? fmemopen(config->text, config->size, "r") : NULL;
	const bool ok =
		!config->size || (file && batch_run(file, config->name, force, run, arg, errors));

	if (file)
		fclose(file);
	return ok;
}

bool config_run(struct agent *agent, const struct config *config)
{
	agent->unnamed_psids = 0;
	return run_text(config, false, ctl_run_line, &agent->service, stderr);
}

bool config_describe(struct agent *agent, struct config *config)
{
	struct out out = { .file = open_memstream(&config->text, &config->size) };
	bool ok = out.file && agent_write_config(agent, &out);

	config->name = "the running configuration";
	if (out.file)
		ok = !fclose(out.file) && ok;
	return ok;
}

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
	return run_text(config, false, take_command, lines, stderr);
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

struct attempt {
	struct agent *agent;
	struct err *err;
	bool ok;
};

static bool try_words(void *arg, char *const *words, size_t count, struct err *unused)
{
	struct attempt *attempt = arg;

	attempt->ok = ctl_run_line(&attempt->agent->service, words, count, attempt->err);
	return true;
}

bool config_try(struct agent *agent, struct rd command, struct err *err)
{
	const struct config config = { "a command", (char *)command.pos, command.left };
	struct attempt attempt = { agent, err };

	err_no_memory(err);
	run_text(&config, false, try_words, &attempt, stderr);
	return attempt.ok || fail_in(err, "\"%.*s\"", (int)MIN(command.left, 120), config.text);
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

/* An agent that will never have a kernel, and allocates nothing that @like has. */
static bool scratch_init(struct agent *scratch, const struct agent *like)
{
	struct err err;

	if (!agent_init(scratch, event_base_new(), &err) ||
	    (like && !sid_avoid_all(&scratch->model, &like->model))) {
		log_error("cannot check the configuration: out of memory");
		return false;
	}
	return true;
}

static void scratch_fini(struct agent *scratch)
{
	agent_fini(scratch);
	if (scratch->base)
		event_base_free(scratch->base);
}

bool config_check(const struct config *config)
{
	struct agent scratch;
	const bool ok = scratch_init(&scratch, NULL) && config_run(&scratch, config);

	scratch_fini(&scratch);
	return ok;
}

/* The file may clash with what commands have added. */
static bool rehearse(const struct edit *c, struct err *err)
{
	const struct line *line;
	struct agent scratch;
	size_t count;
	bool ok = scratch_init(&scratch, NULL) || no_memory(err);

	for_each_hashed(line, ok ? c->running : NULL)
		try(&scratch, line->make, err);
	ok = ok && apply(&scratch, c, &count, err);
	scratch_fini(&scratch);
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

static bool follow(struct agent *agent, const struct config *canonical, const char *name,
		   enum reload_scope scope)
{
	const struct config old = { "the saved configuration", agent->file.text, agent->file.size };
	struct edit c = { .scope = scope };
	size_t count = 0;
	struct err err;
	bool ok;

	err_no_memory(&err);
	ok = read_lines(&old, &c.old) && read_lines(canonical, &c.new) &&
	     running_lines(agent, &c.running) && rehearse(&c, &err);
	if (ok && !(ok = apply(agent, &c, &count, &err)))
		roll_back(agent, c.running);
	if (ok)
		log_urgent("info", "%s is applied, with %zu changes", name, count);
	else
		fprintf(stderr, "Error: %s: %s\n", name, err.msg);
	free_lines(c.running);
	free_lines(c.old);
	free_lines(c.new);
	return ok;
}

static void keep(struct agent *agent, struct config *canonical)
{
	free(agent->file.text);
	agent->file.text = canonical->text;
	agent->file.size = canonical->size;
	canonical->text = NULL;
	store_renew(agent->store);
}

bool config_remember(struct agent *agent)
{
	struct config canonical = { 0 };
	const bool ok = config_describe(agent, &canonical);

	if (ok)
		keep(agent, &canonical);
	free(canonical.text);
	return ok;
}

bool config_reload(struct agent *agent, const struct config *config, enum reload_scope scope)
{
	struct config canonical = { 0 };
	struct agent scratch;
	bool ok = scratch_init(&scratch, agent) && config_run(&scratch, config) &&
		  config_describe(&scratch, &canonical);
	const bool same = ok && canonical.size == agent->file.size &&
			  !memcmp(canonical.text, agent->file.text ?: "", canonical.size);

	ok = ok &&
	     ((same && scope == RELOAD_EDITS) || follow(agent, &canonical, config->name, scope));
	if (ok) {
		sid_move_reservations(&agent->model, &scratch.model);
		keep(agent, &canonical);
	}
	scratch_fini(&scratch);
	free(canonical.text);
	return ok;
}

bool config_read_again(struct agent *agent, struct err *err)
{
	struct config config = { agent->config_path };
	bool ok;

	if (!config.name || !file_can_be_read_again(config.name)) {
		err_set(err, ERR_INVALID, "there is no configuration file to read again");
		log_warn("%s", err->msg);
		return false;
	}
	ok = file_read(config.name, &config.text, &config.size, err);
	if (!ok)
		log_urgent("error", "%s", err->msg);
	ok = ok && config_reload(agent, &config, RELOAD_ALL);
	free(config.text);
	if (ok)
		return true;
	log_urgent("error", "%s is not applied, and nothing has changed", config.name);
	return invalid(err, "%s is not applied; the agent's log says why", config.name);
}
