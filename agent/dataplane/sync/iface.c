// SPDX-License-Identifier: GPL-2.0
#include "dataplane/sync/iface.h"

#include "dataplane/sync/iface_warning.h"
#include "dataplane/sync/xdp.h"

struct iface_data {
	uint32_t ifindex; /* 0 while not hooked */
	bool sees_sent;
};

static void unhook(struct resources *res, struct iface *iface)
{
	struct iface_data *data = iface->backend_data;

	sync_xdp_drop(res, iface, data->ifindex);
	link_sysctls_restore(&res->link_sysctls, data->ifindex);
	hook_remove(&res->hooks, PROGRAM_RECEIVE, data->ifindex);
	hook_remove(&res->hooks, PROGRAM_GUARD, data->ifindex);
	hook_remove(&res->hooks, PROGRAM_SENT, data->ifindex);
	hook_remove(&res->hooks, PROGRAM_TUNNEL, data->ifindex);
	reason_set(&iface->warning, NULL);
	data->ifindex = 0;
	data->sees_sent = false;
}

static bool hook(struct resources *res, const struct iface *iface, const struct link *link,
		 struct err *err)
{
	const bool core = iface->role == ROLE_CORE;
	bool sees_sent = core && link->ethernet &&
			 (res->model->node.dataplane == DATAPLANE_KERNEL ||
			  res->settings.now.platform_labels > 0);
	struct iface_data *data = iface->backend_data;

	data->ifindex = link->ifindex;
	/* Without Ethernet, packets reach our SIDs by their routes, which give them that header. */
	if (core && !link->ethernet)
		hook_remove(&res->hooks, PROGRAM_GUARD, link->ifindex);
	else if (!hook_add(&res->hooks, core ? PROGRAM_RECEIVE : PROGRAM_GUARD, link->ifindex, err))
		return false;
	if (sees_sent && !data->sees_sent)
		sees_sent = hook_has_egress(&res->hooks, link->ifindex);
	if (!sees_sent)
		hook_remove(&res->hooks, PROGRAM_SENT, link->ifindex);
	else if (!hook_add(&res->hooks, PROGRAM_SENT, link->ifindex, err))
		return false;
	data->sees_sent = sees_sent;
	if (!core || !link->ethernet || !res->model->node.mpls_udp)
		hook_remove(&res->hooks, PROGRAM_TUNNEL, link->ifindex);
	else if (!hook_add(&res->hooks, PROGRAM_TUNNEL, link->ifindex, err))
		return false;
	if (core)
		return link_sysctls_apply(&res->link_sysctls, link, err);
	link_sysctls_restore(&res->link_sysctls, link->ifindex);
	return true;
}

bool sync_iface(struct model *m, struct iface *iface, struct err *err)
{
	struct resources *res = resources_of(m);
	struct iface_data *data = iface->backend_data;
	const struct link *link;

	if (anchor_owns_name(iface->name))
		return invalid(err, "\"%s\" is the agent's own device", iface->name);
	if (!data) {
		data = calloc(1, sizeof(*data));
		if (!data)
			return no_memory(err);
		iface->backend_data = data;
	}
	/* The anchor also tells a later agent that there are filters to clear. */
	if (!anchor_need(&res->anchor, err))
		return false;

	link = link_by_name(&res->kernel.links, iface->name);
	if (data->ifindex && (!link || link->ifindex != data->ifindex))
		unhook(res, iface);
	if (!link || link->loopback) {
		reason_set(&iface->reason, link ? "it is the loopback device" : "no such device");
		return true;
	}
	if (!hook(res, iface, link, err)) {
		unhook(res, iface);
		reason_set(&iface->reason, err->msg);
		return fail_in(err, "cannot hook \"%s\"", iface->name);
	}
	reason_set(&iface->reason, NULL);
	sync_xdp(res, iface, link);
	iface_warn(res, iface, link);
	work_schedule(&res->work, WORK_LISTENERS);
	return true;
}

void sync_iface_drop(struct model *m, struct iface *iface)
{
	struct resources *res = resources_of(m);

	if (iface->backend_data)
		unhook(res, iface);
	free(iface->backend_data);
	work_schedule(&res->work, WORK_LISTENERS);
}

/* Returns 0 while the interface has no filters. */
static uint32_t iface_ifindex(const struct iface *iface)
{
	const struct iface_data *data = iface->backend_data;

	return data ? data->ifindex : 0;
}

void sync_ifaces_poll(struct resources *res)
{
	struct iface *iface;

	for_each_hashed(iface, res->model->ifaces) {
		const struct link *link = link_by_index(&res->kernel.links, iface_ifindex(iface));

		if (!link)
			continue;
		if (iface->xdp_receives)
			sync_xdp(res, iface, link);
		iface_warn(res, iface, link);
	}
}
