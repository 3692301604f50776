// SPDX-License-Identifier: GPL-2.0
#include "commands/agent.h"

#include "commands/import/import.h"
#include "commands/monitor/monitor.h"
#include "commands/objects.h"
#include "policy/flush.h"
#include "policy/offline.h"

static const struct ctl_handler *const handlers[] = {
	bfd_handlers,	    bgp_handlers,
	chain_handlers,	    codepoint_handlers,
	config_handlers,    failover_handlers,
	flush_handlers,	    function_handlers,
	import_handlers,    interface_handlers,
	metrics_handlers,   monitor_handlers,
	network_handlers,   node_handlers,
	on_demand_handlers, pce_handlers,
	policy_handlers,    protect_handlers,
	psid_handlers,	    route_handlers,
	sid_handlers,	    srdb_handlers,
	stamp_handlers,	    steer_handlers,
	vpn_handlers,	    NULL,
};

bool agent_init(struct agent *agent, struct event_base *base, struct err *err)
{
	const struct pcc_observer observer = { monitor_pce, monitor_message, agent };

	*agent = (struct agent){
		.base = base,
		.metrics = metrics_defaults(),
		.service = { &srpcc_grammar, handlers, agent },
		.listener.changed = monitor_model,
	};
	model_init(&agent->model, &offline_backend);
	if (base)
		agent->pcc = pcc_new(&agent->model, base, &observer);
	if (agent->pcc)
		agent->bgp = bgp_new(&agent->model, base);
	if (!agent->bgp)
		return no_memory(err);
	return true;
}

void agent_fini(struct agent *agent)
{
	if (agent->bgp)
		bgp_free(agent->bgp);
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
}
