// SPDX-License-Identifier: GPL-2.0
#include "pcc/pce.h"

#include "pcc/pcc.h"

void pce_defaults(struct pce_config *config)
{
	*config = (struct pce_config){
		.port = PCEP_PORT,
		.precedence = 100,
		.keepalive = 30,
		.dead_timer = 120,
		.redelegation_timeout = 30,
		.state_timeout = 60,
		.request_timeout = 30,
		.limit = MAX_PATHS,
		.extensions = true,
		.auto_reset = true,
	};
}

struct pce *pce_next(const struct pcc *pcc, const struct pce *pce)
{
	for (size_t i = 0; i < MAX_PCES; i++)
		if (pcc->pces[i] && (!pce || pcc->pces[i]->bit > pce->bit))
			return pcc->pces[i];
	return NULL;
}

struct pce *pce_find(const struct pcc *pcc, const char *name)
{
	struct pce *pce;

	for_each_pce(pcc, pce)
		if (!strcmp(pce->config.name, name))
			break;
	return pce;
}

struct pce *pce_find_at(const struct pcc *pcc, const struct addr *address, uint32_t port)
{
	struct pce *pce;

	for_each_pce(pcc, pce)
		if (addr_equal(&pce->config.address, address) && pce->config.port == port)
			break;
	return pce;
}

bool pce_any_untried(const struct pcc *pcc)
{
	const struct pce *pce;

	for_each_pce(pcc, pce)
		if (pce->untried)
			break;
	return pce;
}

const char *pce_state(const struct pce *pce)
{
	if (pce->session.state == PCEP_UP)
		return pce->synchronised ? "up" : "synchronising";
	if (pce->session.state == PCEP_IDLE)
		return pce->connecting ? "connecting" : "down";
	return pcep_state_name(pce->session.state);
}

void pce_announce(const struct pce *pce)
{
	const struct pcc_observer *observer = &pce->pcc->observer;

	if (observer->state)
		observer->state(observer->arg, pce);
}
