// SPDX-License-Identifier: GPL-2.0
#include "daemon/daemon.h"

#include <malloc.h>

#include "daemon/privilege.h"
#include "lib/log.h"

static struct daemon *daemon_of(struct agent *agent)
{
	return container_of(agent, struct daemon, agent);
}

static bool reload(struct agent *agent, struct err *err)
{
	return reload_file(&daemon_of(agent)->file, err);
}

static bool serve_metrics(struct agent *agent, struct err *err)
{
	return exporter_start(&daemon_of(agent)->exporter, err);
}

static void on_flushed(struct agent *agent)
{
	struct daemon *d = daemon_of(agent);

	exporter_stop(&d->exporter);
	d->file.applied.size = 0;
	store_renew(d->state.store);
}

static const struct daemon_ops daemon_ops = {
	.reload = reload,
	.serve_metrics = serve_metrics,
	.flushed = on_flushed,
};

static void on_command_done(const struct ctl_request *req)
{
	state_note_command(&daemon_of(agent_of(req))->state, req->cmd);
}

static bool start_kernel(struct agent *agent, struct err *err)
{
	model_listen(&agent->model, &agent->listener);
	if (!dataplane_start(agent->dataplane, err))
		return false;
	agent->bfd = bfd_new(&agent->model, agent->dataplane, agent->base, err);
	if (!agent->bfd)
		return false;
	agent->stamp = stamp_new(&agent->model, agent->dataplane, agent->base, err);
	return agent->stamp;
}

static bool run_config(struct daemon *d, const struct config *config, struct err *err)
{
	if (!config_run(&d->agent, config))
		return invalid(err, "the configuration was refused");
	return true;
}

static bool start_from_saved_state(struct daemon *d, const struct config *config, struct err *err)
{
	if (!start_kernel(&d->agent, err))
		return false;
	log_info("took over %u paths from the saved state", HASH_COUNT(d->agent.model.paths));
	if (config->name && !reload_config(&d->file, config, RELOAD_EDITS))
		log_error("%s is not applied; going on with the saved configuration", config->name);
	return true;
}

/*
 * If an earlier agent's objects may be carrying traffic, the whole model is built before the
 * kernel is touched. Otherwise each line goes to the kernel at once, so an error names its line.
 */
static bool start_from_file(struct daemon *d, const struct config *config, struct err *err)
{
	const bool under_traffic = dataplane_has_predecessor(d->agent.dataplane);

	if (under_traffic && !run_config(d, config, err))
		return false;
	if (!start_kernel(&d->agent, err))
		return false;
	if (!under_traffic && !run_config(d, config, err))
		return false;
	if (!reload_remember(&d->file))
		return no_memory(err);
	return true;
}

static bool start(struct daemon *d, const struct config *config, struct err *err)
{
	if (!config)
		return start_kernel(&d->agent, err);
	state_restore(&d->state);
	if (store_has_records(d->state.store))
		return start_from_saved_state(d, config, err);
	return start_from_file(d, config, err);
}

bool daemon_start(struct daemon *d, struct event_base *base, const struct config *config,
		  struct err *err)
{
	struct agent *agent = &d->agent;

	*d = (struct daemon){
		.file = { agent, .path = config ? config->name : NULL },
		.state = { agent, &d->file },
		.exporter = { agent },
	};
	if (!agent_init(agent, base, err))
		return false;
	agent->daemon_ops = &daemon_ops;
	agent->service.done = on_command_done;
	agent->server = ctl_listen(base, "agent", &agent->service, err);
	if (!agent->server)
		return false;
	if (!state_open(&d->state, err))
		return false;
	d->file.store = d->state.store;

	agent->dataplane = dataplane_new(&agent->model, base, d->state.store, err);
	if (!agent->dataplane)
		return false;
	if (!privilege_drop(err))
		return false;
	if (!start(d, config, err))
		return false;
	store_begin(d->state.store);
	/* The records of the saved state, which may be large, are free now. Return their memory. */
	malloc_trim(0);
	return true;
}

void daemon_fini(struct daemon *d)
{
	if (d->state.store)
		state_close(&d->state);
	exporter_stop(&d->exporter);
	agent_fini(&d->agent);
	free(d->file.applied.text);
}
