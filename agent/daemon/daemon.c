// SPDX-License-Identifier: GPL-2.0
#include "daemon/daemon.h"

#include <malloc.h>

#include "commands/objects.h"
#include "daemon/privilege.h"
#include "daemon/reload.h"
#include "daemon/state.h"
#include "lib/log.h"
#include "policy/flush.h"
#include "policy/offline.h"

void agent_flush(struct agent *agent)
{
	struct pce *pce;

	imports_stop(agent);
	exporter_stop(&agent->exporter);
	agent->exporter.settings = exporter_defaults();
	/* The paths first, so that the PCEs hear of their removal. */
	model_flush_paths(&agent->model);
	while ((pce = pce_next(agent->pcc, NULL)))
		pce_delete(pce);
	model_flush(&agent->model);
	agent->file.size = 0;
	store_renew(agent->store);
}

static bool flush(const struct ctl_request *req)
{
	agent_flush(agent_of(req));
	return true;
}

bool agent_write_config(struct agent *agent, struct out *out)
{
	/* The MSD and the database follow the paths, which they might by now refuse. */
	static void (*const parts[])(struct agent * agent, struct config_writer * w) = {
		node_config,  codepoint_config, iface_config,	 sid_config,	psid_config,
		stamp_config, network_config,	function_config, policy_config, msd_config,
		srdb_config,  import_config,	steer_config,	 bfd_config,	protect_config,
		pce_config,   metrics_config,
	};
	struct config_writer w = { .out = out };

	for (size_t i = 0; i < ARRAY_SIZE(parts); i++)
		parts[i](agent, &w);
	return !w.failed;
}

static bool config_show(const struct ctl_request *req)
{
	return agent_write_config(agent_of(req), req->out) || no_memory(req->err);
}

static bool reload(const struct ctl_request *req)
{
	return req->client ? config_read_again(agent_of(req), req->err) :
			     invalid(req->err, "\"config reload\" cannot be used here");
}

static const struct ctl_handler agent_handlers[] = {
	{ "flush", "", flush },
	{ "config", "show", config_show },
	{ "config", "reload", reload },
	{ 0 },
};

static const struct ctl_handler *const tables[] = {
	agent_handlers,	    node_handlers,    iface_handlers,
	pce_handlers,	    policy_handlers,  steer_handlers,
	sid_handlers,	    srdb_handlers,    import_handlers,
	codepoint_handlers, monitor_handlers, bfd_handlers,
	failover_handlers,  network_handlers, psid_handlers,
	stamp_handlers,	    chain_handlers,   function_handlers,
	metrics_handlers,   route_handlers,   NULL,
};

bool agent_init(struct agent *agent, struct event_base *base, struct err *err)
{
	const struct pcc_observer observer = { monitor_pce, monitor_message, agent };

	*agent = (struct agent){
		.base = base,
		.service = { &srpcc_grammar, tables, agent, state_note_command },
		.exporter.settings = exporter_defaults(),
		.listener.changed = monitor_model,
	};
	model_init(&agent->model, &offline_backend);
	agent->pcc = base ? pcc_new(&agent->model, base, &observer) : NULL;
	return agent->pcc || no_memory(err);
}

static bool start_kernel(struct agent *agent, struct err *err)
{
	model_listen(&agent->model, &agent->listener);
	if (!dataplane_start(agent->dataplane, err))
		return false;
	agent->bfd = bfd_new(&agent->model, agent->dataplane, agent->base, err);
	if (agent->bfd)
		agent->stamp = stamp_new(&agent->model, agent->dataplane, agent->base, err);
	return agent->stamp;
}

/*
 * Where traffic may be flowing, the whole model is built before the kernel is
 * touched. Otherwise each line of the file meets the kernel, and can fail by name.
 */
static bool start(struct agent *agent, const struct config *config, struct err *err)
{
	const bool saved = store_has_records(agent->store);
	const bool early = !saved && dataplane_has_predecessor(agent->dataplane);

	state_restore(agent);
	err_set(err, ERR_INVALID, "the configuration was refused");
	if ((early && !config_run(agent, config)) || !start_kernel(agent, err))
		return false;
	if (saved) {
		log_info("took over %u paths from the saved state", HASH_COUNT(agent->model.paths));
		if (config->name && !config_reload(agent, config, RELOAD_EDITS))
			log_error("%s is not applied; going on with the saved configuration",
				  config->name);
		return true;
	}
	err_set(err, ERR_INVALID, "the configuration was refused");
	return (early || config_run(agent, config)) && (config_remember(agent) || no_memory(err));
}

bool agent_go_live(struct agent *agent, const struct config *config, struct err *err)
{
	agent->config_path = config ? config->name : NULL;
	agent->server = ctl_listen(agent->base, "agent", &agent->service, err);
	if (!agent->server || !state_open(agent, err))
		return false;
	agent->dataplane = dataplane_new(&agent->model, agent->base, agent->store, err);
	if (!agent->dataplane || !privilege_drop(err) ||
	    !(config ? start(agent, config, err) : start_kernel(agent, err)))
		return false;
	store_begin(agent->store);
	/* What was read at the start is garbage now, and may be large. */
	malloc_trim(0);
	return true;
}

void agent_fini(struct agent *agent)
{
	if (agent->store)
		state_close(agent);
	exporter_stop(&agent->exporter);
	if (agent->pcc)
		pcc_free(agent->pcc);
	if (agent->stamp)
		stamp_free(agent->stamp);
	if (agent->bfd)
		bfd_free(agent->bfd);
	if (agent->dataplane) {
		if (agent->listener.prev)
			model_unlisten(&agent->model, &agent->listener);
		dataplane_free(agent->dataplane);
	}
	imports_stop(agent);
	model_flush(&agent->model);
	if (agent->server)
		ctl_close(agent->server);
	free(agent->file.text);
}
