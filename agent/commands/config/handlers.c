// SPDX-License-Identifier: GPL-2.0
#include "commands/config/config.h"
#include "commands/objects.h"

/*
 * The MSD and the SR database come after the paths. They may have changed since a path was
 * added, and if they came first they could refuse it when the output is read back.
 */
static config_part *const parts[] = {
	node_config,  codepoint_config, interface_config, sid_config,	 psid_config,
	stamp_config, network_config,	function_config,  policy_config, msd_config,
	srdb_config,  import_config,	steer_config,	  vpn_config,	 on_demand_config,
	bgp_config,   bfd_config,	protect_config,	  pce_config,	 metrics_config,
};

bool agent_write_config(struct agent *agent, struct out *out)
{
	struct config_writer w = { .out = out };

	for (size_t i = 0; i < ARRAY_SIZE(parts); i++)
		parts[i](agent, &w);
	return !w.failed;
}

static bool show(const struct ctl_request *req)
{
	if (!agent_write_config(agent_of(req), req->out))
		return no_memory(req->err);
	return true;
}

static bool reload(const struct ctl_request *req)
{
	struct agent *agent = agent_of(req);

	if (!req->client)
		return invalid(req->err, "\"config reload\" cannot be used here");
	return agent->daemon_ops->reload(agent, req->err);
}

const struct ctl_handler config_handlers[] = {
	{ "config", "show", show },
	{ "config", "reload", reload },
	{ 0 },
};
