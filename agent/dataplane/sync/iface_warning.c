// SPDX-License-Identifier: GPL-2.0
#include "dataplane/sync/iface_warning.h"

#include "kernel/sysctl.h"
#include "lib/log.h"

/* Each of these is false, with the reason, if it has found something to warn of. */
typedef bool iface_check(struct resources *res, const struct iface *iface, const struct link *link,
			 struct err *why);

static bool xdp_works(struct resources *res, const struct iface *iface, const struct link *link,
		      struct err *why)
{
	return !iface->xdp_problem || invalid(why, "%s", iface->xdp_problem);
}

static bool is_first(struct resources *res, const struct iface *iface, const struct link *link,
		     struct err *why)
{
	return hook_is_first(&res->hooks, link->ifindex, why);
}

/* These two settings are the operator's, so they are not put back as the others are. */
static bool forwards(struct resources *res, const struct iface *iface, const struct link *link,
		     struct err *why)
{
	if (res->settings.now.forwarding4 > 0 &&
	    !sysctl_read("ipv4/conf/%s/forwarding", link->name))
		return invalid(why,
			       "net.ipv4.conf.%s.forwarding is off, so its IPv4 is not forwarded",
			       link->name);
	if (iface->role == ROLE_CORE && res->model->node.srv6 &&
	    sysctl_read("ipv6/conf/%s/disable_ipv6", link->name) > 0)
		return invalid(why, "net.ipv6.conf.%s.disable_ipv6 is on, so it carries no SRv6",
			       link->name);
	return true;
}

static bool counts_path_segments(struct resources *res, const struct iface *iface,
				 const struct link *link, struct err *why)
{
	const struct node *node = &res->model->node;

	if (link->ethernet || iface->role != ROLE_CORE || node->psid_mode == PSID_OFF)
		return true;
	if (node->psid_mode == PSID_EGRESS && node->dataplane == DATAPLANE_BPF)
		return true;
	return invalid(
		why,
		"it has no Ethernet, so Path Segments are counted only at SIDs that eBPF serves");
}

static iface_check *const checks[] = { xdp_works, is_first, forwards, counts_path_segments };

void iface_warn(struct resources *res, struct iface *iface, const struct link *link)
{
	char text[ARRAY_SIZE(checks) * (ERR_MAX + sizeof("; "))];
	size_t len = 0;
	struct err why;

	for (size_t i = 0; i < ARRAY_SIZE(checks); i++)
		if (!checks[i](res, iface, link, &why))
			len += snprintf(text + len, sizeof(text) - len, "%s%s", len ? "; " : "",
					why.msg);
	if (reason_set(&iface->warning, len ? text : NULL) && len)
		log_warn("interface %s: %s", iface->name, text);
}
