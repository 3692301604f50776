// SPDX-License-Identifier: GPL-2.0
/* Reconciling an interface: our tc filters on it, and perhaps XDP ahead of them. */
#include "dataplane/sync/xdp.h"

struct iface_data {
	uint32_t ifindex; /* 0 while not hooked */
	bool counts_sent;
};

static void unhook(struct dataplane *dp, struct iface *iface)
{
	struct iface_data *data = iface->backend_data;

	xdp_leave(dp, iface, data->ifindex);
	link_untune(dp, data->ifindex);
	hook_remove(dp, PROGRAM_RECEIVE, data->ifindex);
	hook_remove(dp, PROGRAM_GUARD, data->ifindex);
	hook_remove(dp, PROGRAM_SENT, data->ifindex);
	data->ifindex = 0;
	data->counts_sent = false;
}

static bool hook(struct dataplane *dp, const struct iface *iface, const struct link *link,
		 struct err *err)
{
	const bool core = iface->role == ROLE_CORE;
	bool counts_sent = core && dp->model->node.dataplane == DATAPLANE_KERNEL;
	struct iface_data *data = iface->backend_data;

	data->ifindex = link->ifindex;
	if (!hook_add(dp, core ? PROGRAM_RECEIVE : PROGRAM_GUARD, link->ifindex, err))
		return false;
	if (counts_sent && !data->counts_sent)
		counts_sent = hook_has_egress(dp, link->ifindex);
	if (!counts_sent)
		hook_remove(dp, PROGRAM_SENT, link->ifindex);
	else if (!hook_add(dp, PROGRAM_SENT, link->ifindex, err))
		return false;
	data->counts_sent = counts_sent;
	if (core)
		return link_tune(dp, link, err);
	link_untune(dp, link->ifindex);
	return true;
}

bool sync_iface(struct model *m, struct iface *iface, struct err *err)
{
	struct dataplane *dp = dataplane_of(m);
	struct iface_data *data = iface->backend_data;
	const struct link *link;

	if (is_anchor_name(iface->name))
		return invalid(err, "\"%s\" is the agent's own device", iface->name);
	if (!data) {
		data = iface->backend_data = calloc(1, sizeof(*data));
		if (!data)
			return no_memory(err);
	}
	/* The anchor also tells a later agent that there are filters to clear. */
	if (!anchor_need(dp, err))
		return false;

	link = link_by_name(&dp->links, iface->name);
	if (data->ifindex && (!link || link->ifindex != data->ifindex))
		unhook(dp, iface);
	if (!link || !link->ethernet) {
		reason_set(&iface->reason, link ? "not an Ethernet device" : "no such device");
		return true;
	}
	if (!hook(dp, iface, link, err)) {
		unhook(dp, iface);
		reason_set(&iface->reason, err->msg);
		return fail_in(err, "cannot hook \"%s\"", iface->name);
	}
	reason_set(&iface->reason, NULL);
	xdp_sync(dp, iface, link);
	schedule(dp, WORK_LISTENERS);
	return true;
}

void drop_iface(struct model *m, struct iface *iface)
{
	struct dataplane *dp = dataplane_of(m);

	if (iface->backend_data)
		unhook(dp, iface);
	free(iface->backend_data);
	schedule(dp, WORK_LISTENERS);
}

uint32_t iface_ifindex(const struct iface *iface)
{
	const struct iface_data *data = iface->backend_data;

	return data ? data->ifindex : 0;
}
