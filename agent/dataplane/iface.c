// SPDX-License-Identifier: GPL-2.0
/* Reconciling an interface: our tc filters on it, and the settings that a core link needs. */
#include "dataplane/internal.h"

/* Each is put back as it was when the interface stops being a core one of ours. */
static const struct {
	const char *tree;
	const char *name;
	int value;
} core_settings[] = {
	{ "mpls", "input", 1 },
	/* A decapsulated packet's source is seldom routed back through the same link. */
	{ "ipv4", "rp_filter", 0 },
	/* For an SRH addressed to one of the node's ordinary addresses. */
	{ "ipv6", "seg6_enabled", 1 },
};

struct iface_data {
	uint32_t ifindex; /* 0 while not hooked */
	bool counts_sent;
	int before[ARRAY_SIZE(core_settings)]; /* -1 where we changed nothing */
};

static void apply_settings(struct iface_data *data, const char *dev)
{
	for (size_t i = 0; i < ARRAY_SIZE(core_settings); i++) {
		const char *tree = core_settings[i].tree, *name = core_settings[i].name;
		const int now = sysctl_read("%s/conf/%s/%s", tree, dev, name);

		if (now >= 0 && now != core_settings[i].value &&
		    sysctl_write(core_settings[i].value, "%s/conf/%s/%s", tree, dev, name))
			data->before[i] = now;
	}
}

static void restore_settings(struct iface_data *data, const struct link *link)
{
	for (size_t i = 0; i < ARRAY_SIZE(core_settings); i++) {
		if (link && data->before[i] >= 0)
			sysctl_write(data->before[i], "%s/conf/%s/%s", core_settings[i].tree,
				     link->name, core_settings[i].name);
		data->before[i] = -1;
	}
}

static void unhook(struct dataplane *dp, struct iface_data *data)
{
	const struct link *link = link_by_index(&dp->links, data->ifindex);

	restore_settings(data, link);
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
		apply_settings(data, link->name);
	else
		restore_settings(data, link);
	return true;
}

bool sync_iface(struct model *m, struct iface *iface, struct err *err)
{
	struct dataplane *dp = dataplane_of(m);
	struct iface_data *data = iface->backend_data;
	const struct link *link;

	if (!strcmp(iface->name, ANCHOR_NAME) || !strcmp(iface->name, PEER_NAME))
		return invalid(err, "\"%s\" is the agent's own device", iface->name);
	if (!data) {
		data = iface->backend_data = calloc(1, sizeof(*data));
		if (!data)
			return no_memory(err);
		restore_settings(data, NULL);
	}
	/* The anchor also tells a later agent that there are filters to clear. */
	if (!anchor_need(dp, err))
		return false;

	link = link_by_name(&dp->links, iface->name);
	if (data->ifindex && (!link || link->ifindex != data->ifindex))
		unhook(dp, data);
	if (!link || !link->ethernet) {
		reason_set(&iface->reason, link ? "not an Ethernet device" : "no such device");
		return true;
	}
	if (!hook(dp, iface, link, err)) {
		unhook(dp, data);
		reason_set(&iface->reason, err->msg);
		return fail_in(err, "cannot hook \"%s\"", iface->name);
	}
	reason_set(&iface->reason, NULL);
	schedule(dp, WORK_LISTENERS);
	return true;
}

void drop_iface(struct model *m, struct iface *iface)
{
	struct dataplane *dp = dataplane_of(m);

	if (iface->backend_data && !dp->abandoning)
		unhook(dp, iface->backend_data);
	free(iface->backend_data);
	schedule(dp, WORK_LISTENERS);
}
