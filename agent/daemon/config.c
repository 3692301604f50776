// SPDX-License-Identifier: GPL-2.0
#include "daemon/config.h"

#include "commands/config/config.h"
#include "lib/log.h"
#include "policy/allocate.h"

bool config_read(const struct config *config, bool force, batch_runner *run, void *arg,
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
	return config_read(config, false, ctl_run_line, &agent->service, stderr);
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
	config_read(&config, false, try_words, &attempt, stderr);
	return attempt.ok || fail_in(err, "\"%.*s\"", (int)MIN(command.left, 120), config.text);
}

bool config_scratch_init(struct agent *scratch, const struct agent *like)
{
	struct err err;

	if (!agent_init(scratch, event_base_new(), &err) ||
	    (like && !sid_avoid_all(&scratch->model, &like->model))) {
		log_error("cannot check the configuration: out of memory");
		return false;
	}
	return true;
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
	const bool ok = config_scratch_init(&scratch, NULL) && config_run(&scratch, config);

	config_scratch_fini(&scratch);
	return ok;
}
