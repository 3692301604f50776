/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the reconcilers share.
 *
 * Each file of this folder manages one kind of thing that several objects of the model
 * may hold at once, or that must outlive the object that held it. Each has a structure
 * of its own, with pointers to just the others that it uses. None of them knows which
 * object it serves, and none calls a reconciler: the way back up is the work queue.
 *
 * struct resources holds one of each. It is the model's backend_data, so a reconciler
 * finds it with resources_of(). It belongs to struct dataplane and to the main thread.
 */
#ifndef DATAPLANE_RESOURCE_RESOURCE_H
#define DATAPLANE_RESOURCE_RESOURCE_H

#include "dataplane/resource/adjacency.h"
#include "dataplane/resource/branch.h"
#include "dataplane/resource/connected.h"
#include "dataplane/resource/counter.h"
#include "dataplane/resource/firewall.h"
#include "dataplane/resource/hop.h"
#include "dataplane/resource/ipsec.h"
#include "dataplane/resource/link_sysctl.h"
#include "dataplane/resource/list_map.h"
#include "dataplane/resource/numbers.h"
#include "dataplane/resource/path_mtu.h"
#include "dataplane/resource/prefix_sid.h"
#include "dataplane/resource/settings.h"
#include "dataplane/resource/source.h"
#include "dataplane/resource/standby.h"
#include "dataplane/resource/table.h"
#include "kernel/xdp.h"
#include "policy/model.h"

struct resources {
	struct model *model;
	struct event_base *base;
	bool taking_over; /* the audit under way is this agent's first */

	struct kernel kernel;
	struct hooks hooks;
	struct xdp_programs xdp;

	struct work_queue work;
	struct anchor anchor;
	struct branches branches;
	struct settings settings;
	struct firewall firewall;
	struct ipsec ipsec;
	struct id_table ids;
	struct deferred deferred;
	struct counters counters;
	struct list_map lists;
	struct prefix_sids prefix_sids;
	struct hop_table hops;
	struct sources sources;
	struct connected connected;
	struct path_mtus path_mtus;
	struct adjacency_table adjacencies;
	struct link_sysctls link_sysctls;
	struct table_rules table_rules;
	struct standby_tables standby;
};

static inline struct resources *resources_of(const struct model *m)
{
	return m->backend_data;
}

/*
 * Gets hold of the maps that an earlier agent left, and changes nothing in the kernel.
 * @store is optional. Call resources_fini() even if this fails.
 */
bool resources_init(struct resources *res, struct model *m, struct event_base *base,
		    struct store *store, const struct work_ops *ops, struct err *err);
/* From here on, nothing is written to the store or deleted from it. */
void resources_stop_saving(struct resources *res);
/* Frees memory and descriptors, and leaves the kernel forwarding. */
void resources_fini(struct resources *res);

#endif
