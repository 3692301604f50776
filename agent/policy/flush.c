// SPDX-License-Identifier: GPL-2.0
#include "policy/flush.h"

#include "policy/allocate.h"
#include "policy/colored.h"
#include "policy/direct.h"
#include "policy/function.h"
#include "policy/iface.h"
#include "policy/path.h"
#include "policy/psid.h"
#include "policy/srdb.h"
#include "policy/steer.h"

void model_flush_paths(struct model *m)
{
	while (m->paths)
		path_delete(m, m->paths);
}

void model_flush(struct model *m)
{
	struct node defaults;
	struct err ignored;

	model_flush_paths(m);
	colored_flush(m);
	while (m->steers)
		steer_delete(m, m->steers);
	while (m->functions)
		function_delete(m, m->functions);
	while (m->peers)
		peer_delete(m, m->peers);
	while (m->directs)
		direct_clear(m, m->directs);
	while (m->networks)
		network_delete(m, m->networks);
	while (m->sids) {
		if (m->sids->spec.action == ACTION_PSID)
			psid_delete(m, m->sids);
		else
			local_sid_delete(m, m->sids);
	}
	sid_expire_hold_downs(m, UINT64_MAX);
	sid_unreserve(m, NULL);
	while (m->ifaces)
		iface_delete(m, m->ifaces);
	while (m->srdb.by_nai)
		srdb_delete(m, m->srdb.by_nai);
	while (m->srdb.functions)
		srdb_delete_function(m, m->srdb.functions);
	node_defaults(&defaults);
	node_set(m, &defaults, &ignored);
	m->backend->drop_all(m);
}
