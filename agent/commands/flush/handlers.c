// SPDX-License-Identifier: GPL-2.0
#include "commands/flush/flush.h"
#include "commands/import/import.h"
#include "commands/objects.h"
#include "pcc/session.h"
#include "policy/flush.h"

void agent_flush(struct agent *agent)
{
	struct pce *pce;

	imports_stop(agent);
	agent->metrics = metrics_defaults();
	while (bgp_neighbors(agent->bgp))
		bgp_delete(bgp_neighbors(agent->bgp));
	/* The paths go first, so that the PCEs hear of their removal. */
	model_flush_paths(&agent->model);
	for (pce = pce_next(agent->pcc, NULL); pce; pce = pce_next(agent->pcc, NULL))
		pce_delete(pce);
	model_flush(&agent->model);
	if (agent->daemon_ops)
		agent->daemon_ops->flushed(agent);
}

static bool flush(const struct ctl_request *req)
{
	agent_flush(agent_of(req));
	return true;
}

const struct ctl_handler flush_handlers[] = {
	{ "flush", "", flush },
	{ 0 },
};
