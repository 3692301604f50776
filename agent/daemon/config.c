// SPDX-License-Identifier: GPL-2.0
#include "daemon/config.h"

#include "commands/config/config.h"
#include "lib/log.h"
#include "policy/allocate.h"

bool config_read(const struct config *config, bool force, batch_runner *run, void *arg,
		 FILE *errors)
{
	FILE *file;
	bool ok;

	if (!config->size)
		return true;
	file = fmemopen(config->text, config->size, "r");
	if (!file)
		return false;
	ok = batch_run(file, config->name, force, run, arg, errors);
	fclose(file);
	return ok;
}

bool config_run(struct agent *agent, const struct config *config)
{
	agent->unnamed_psids = 0;
	return config_read(config, false, ctl_run_line, &agent->service, stderr);
}

bool config_describe(struct agent *agent, struct config *config)
{
	struct out out = { .file = open_memstream(&config->text, &config->size) };
	bool ok;

	config->name = "the running configuration";
	if (!out.file)
		return false;
	ok = agent_write_config(agent, &out);
	if (fclose(out.file))
		return false;
	return ok;
}

struct attempt {
	struct agent *agent;
	struct err *err;
	bool ok;
};

/* Keeps the outcome in @arg and always succeeds, so that batch_run() prints no error. */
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
	config_read(&config, false, try_words, &attempt, stderr);
	if (!attempt.ok)
		return fail_in(err, "\"%.*s\"", (int)MIN(command.left, 120), config.text);
	return true;
}

bool config_scratch_init(struct agent *scratch, const struct agent *like)
{
	struct err err;
	bool ok = agent_init(scratch, event_base_new(), &err);

	if (ok && like)
		ok = sid_avoid_all(&scratch->model, &like->model);
	if (!ok)
		log_error("cannot check the configuration: out of memory");
	return ok;
}

void config_scratch_fini(struct agent *scratch)
{
	agent_fini(scratch);
	if (scratch->base)
		event_base_free(scratch->base);
}

bool config_check(const struct config *config)
{
	struct agent scratch;
	bool ok = config_scratch_init(&scratch, NULL);

	if (ok)
		ok = config_run(&scratch, config);
	config_scratch_fini(&scratch);
	return ok;
}
