// SPDX-License-Identifier: GPL-2.0
#include "dataplane/resource/resource.h"

#define MAX_OLD_PROGRAMS 64

static bool reclaim_ids(void *deferred)
{
	return deferred_flush(deferred);
}

static void connect_parts(struct resources *res, struct store *store)
{
	struct kernel *kernel = &res->kernel;

	res->hooks = (struct hooks){ kernel };
	res->xdp = (struct xdp_programs){ kernel };
	res->anchor = (struct anchor){ kernel, &res->hooks, store, .socket = -1 };
	res->branches.kernel = kernel;
	res->branches.anchor = &res->anchor;
	res->settings = (struct settings){ &res->anchor, &res->work };
	res->firewall = (struct firewall){ &kernel->progs, &res->work };
	res->ipsec.progs = &kernel->progs;
	res->ids = (struct id_table){ store, reclaim_ids, &res->deferred };
	res->deferred = (struct deferred){ kernel, &res->ids };
	res->counters = (struct counters){ &kernel->progs, &res->ids };
	res->lists = (struct list_map){ &kernel->progs, &res->deferred };
	res->prefix_sids = (struct prefix_sids){ kernel };
	res->hops = (struct hop_table){ kernel, &res->anchor, &res->work };
	res->sources = (struct sources){ &res->hops };
	res->path_mtus = (struct path_mtus){ res->base, &res->work };
	res->adjacencies = (struct adjacency_table){ kernel, &res->work };
	res->link_sysctls = (struct link_sysctls){ kernel, store };
	res->table_rules = (struct table_rules){ kernel };
	res->standby = (struct standby_tables){ kernel, &res->hops, &res->work };
}

bool resources_init(struct resources *res, struct model *m, struct event_base *base,
		    struct store *store, const struct work_ops *ops, struct err *err)
{
	uint32_t old[MAX_OLD_PROGRAMS];
	size_t nold;

	*res = (struct resources){ .model = m, .base = base };
	connect_parts(res, store);
	if (!work_init(&res->work, base, ops) || !deferred_init(&res->deferred, base))
		return no_memory(err);
	if (!ids_init(&res->ids, err))
		return false;
	if (!netlink_open(&res->kernel.nl, NETLINK_ROUTE, err) ||
	    !links_open(&res->kernel.links, err))
		return false;

	programs_silence_libbpf();
	xdp_find_programs(&res->xdp);
	nold = hooks_find_programs(&res->hooks, ANCHOR_NAME, old, ARRAY_SIZE(old));
	return programs_load(&res->kernel.progs, old, nold, err);
}

void resources_stop_saving(struct resources *res)
{
	res->anchor.store = NULL;
	res->ids.store = NULL;
	res->link_sysctls.store = NULL;
}

void resources_fini(struct resources *res)
{
	res->kernel.exiting = true;
	link_sysctls_sweep(&res->link_sysctls);
	standby_forget_rejects(&res->standby);
	follower_fini(&res->firewall.follower);
	follower_fini(&res->ipsec.follower);
	path_mtus_fini(&res->path_mtus);
	connected_fini(&res->connected);
	prefix_sids_fini(&res->prefix_sids);
	branches_forget(&res->branches);
	anchor_fini(&res->anchor);
	work_fini(&res->work);
	deferred_fini(&res->deferred);
	counters_fini(&res->counters);
	programs_unload(&res->kernel.progs);
	links_close(&res->kernel.links);
	netlink_close(&res->kernel.nl);
	ids_fini(&res->ids);
	hooks_fini(&res->hooks);
}
