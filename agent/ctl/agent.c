// SPDX-License-Identifier: GPL-2.0
#include "ctl/objects/objects.h"

static bool flush(const struct ctl_request *req)
{
	struct agent *agent = agent_of(req);
	struct pce *pce;

	imports_stop(agent);
	/* The paths first, so that the PCEs hear of their removal. */
	model_flush_paths(&agent->model);
	while ((pce = pce_next(agent->pcc, NULL)))
		pce_delete(pce);
	model_flush(&agent->model);
	return true;
}

static bool config_show(const struct ctl_request *req)
{
	/* The MSD and the database follow the paths, which they might by now refuse. */
	static void (*const parts[])(struct agent * agent, struct config_writer * w) = {
		node_config,   codepoint_config, iface_config,	 sid_config,
		psid_config,   stamp_config,	 network_config, function_config,
		policy_config, msd_config,	 srdb_config,	 import_config,
		steer_config,  bfd_config,	 protect_config, pce_config,
	};
	struct config_writer w = { .out = req->out };

	for (size_t i = 0; i < ARRAY_SIZE(parts); i++)
		parts[i](agent_of(req), &w);
	return !w.failed || no_memory(req->err);
}

static const struct ctl_handler agent_handlers[] = {
	{ "flush", "", flush },
	{ "config", "show", config_show },
	{ 0 },
};

static const struct ctl_handler *const tables[] = {
	agent_handlers,
	node_handlers,
	iface_handlers,
	pce_handlers,
	policy_handlers,
	steer_handlers,
	sid_handlers,
	srdb_handlers,
	import_handlers,
	codepoint_handlers,
	monitor_handlers,
	bfd_handlers,
	failover_handlers,
	network_handlers,
	psid_handlers,
	stamp_handlers,
	chain_handlers,
	function_handlers,
	NULL,
};

bool agent_init(struct agent *agent, struct event_base *base, struct err *err)
{
	const struct pcc_observer observer = { monitor_pce, monitor_message, agent };

	*agent = (struct agent){
		.base = base,
		.service = { &srpcc_grammar, tables, agent },
		.listener.changed = monitor_model,
	};
	model_init(&agent->model);
	agent->pcc = pcc_new(&agent->model, base, &observer);
	return agent->pcc || no_memory(err);
}

bool agent_go_live(struct agent *agent, struct err *err)
{
	agent->server = ctl_listen(agent->base, "agent", &agent->service, err);
	if (!agent->server)
		return false;
	agent->dataplane = dataplane_new(&agent->model, agent->base, err);
	if (!agent->dataplane)
		return false;
	model_listen(&agent->model, &agent->listener);
	agent->bfd = bfd_new(&agent->model, agent->dataplane, agent->base, err);
	if (agent->bfd)
		agent->stamp = stamp_new(&agent->model, agent->dataplane, agent->base, err);
	return agent->stamp;
}

void agent_fini(struct agent *agent)
{
	if (agent->pcc)
		pcc_free(agent->pcc);
	if (agent->stamp)
		stamp_free(agent->stamp);
	if (agent->bfd)
		bfd_free(agent->bfd);
	if (agent->dataplane) {
		model_unlisten(&agent->model, &agent->listener);
		dataplane_free(agent->dataplane);
	}
	imports_stop(agent);
	model_flush(&agent->model);
	if (agent->server)
		ctl_close(agent->server);
}
