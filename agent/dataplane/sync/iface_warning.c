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

static bool xdp_meets_firewall(struct resources *res, const struct iface *iface,
			       const struct link *link, struct err *why)
{
	if (!iface->xdp_receives)
		return true;
	if (firewall_translates(&res->firewall))
		return invalid(why, "tc does all the work while the firewall translates addresses");
	if (res->firewall.rules.sees_forwarded)
		return invalid(why,
			       "what XDP forwards passes by the firewall and connection tracking");
	return true;
}

static bool sids_meet_firewall(struct resources *res, const struct iface *iface,
			       const struct link *link, struct err *why)
{
	if (iface->role != ROLE_CORE || !res->firewall.rules.sees_forwarded ||
	    !res->firewall.bypassing_sids)
		return true;
	return invalid(why,
		       "packets for End.X, End.DX, binding and function SIDs pass by the firewall");
}

static bool policies_meet_firewall(struct resources *res, const struct iface *iface,
				   const struct link *link, struct err *why)
{
	const struct ruleset *rules = &res->firewall.rules;

	if (iface->role != ROLE_CORE || !rules->sees_forwarded || rules->names_anchor ||
	    (!res->model->steers && !res->model->coloring.rides))
		return true;
	return invalid(why, "the firewall sees steered packets leave by " ANCHOR_NAME
			    ", and not by this device");
}

static bool meets_ipsec(struct resources *res, const struct iface *iface, const struct link *link,
			struct err *why)
{
	const bool cross_connects = iface->role == ROLE_CORE && res->firewall.bypassing_sids;

	if (!res->ipsec.has_others || (!iface->xdp_receives && !cross_connects))
		return true;
	return invalid(
		why,
		"XDP, End.X and End.DX pass by IPsec policies that are inbound, marked, or for one protocol");
}

static bool takes_tunnels(struct resources *res, const struct iface *iface, const struct link *link,
			  struct err *why)
{
	if (iface->role != ROLE_CORE || !res->model->node.mpls_udp)
		return true;
	if (!settings_check_mpls(&res->settings, why))
		return fail_in(why, "it takes no MPLS in UDP");
	if (!link->ethernet)
		return invalid(why, "it has no Ethernet, so it takes no MPLS in UDP");
	if (res->ipsec.has_others)
		return invalid(
			why,
			"MPLS in UDP passes by inbound IPsec policies, and is not taken out of IPsec's transport mode");
	if (res->firewall.rules.sees_forwarded)
		return invalid(why, "MPLS in UDP passes by the firewall");
	return true;
}

static iface_check *const checks[] = { xdp_works,
				       is_first,
				       forwards,
				       counts_path_segments,
				       xdp_meets_firewall,
				       sids_meet_firewall,
				       policies_meet_firewall,
				       meets_ipsec,
				       takes_tunnels };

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
