// SPDX-License-Identifier: GPL-2.0
#include "dataplane/sync/xdp.h"

#include <bpf/bpf.h>

#include "kernel/driver.h"
#include "kernel/map.h"
#include "kernel/sysctl.h"

static void detach(struct resources *res, uint32_t ifindex)
{
	map_delete(res->kernel.progs.xdp_exits, &ifindex);
	map_delete(res->kernel.progs.xdp_ports, &ifindex);
	xdp_detach(&res->xdp, ifindex);
}

/* XDP comes before a bond, bridge or ipvlan, and does not see a tag that the hardware has taken off. */
static bool is_standalone(struct resources *res, const struct link *link, struct err *why)
{
	const struct link *other = link_by_index(&res->kernel.links, link->master);

	if (other && !other->vrf_table)
		return invalid(why, "it is a port of %s", other->name);
	for_each_link(&res->kernel.links, other)
		if (other->mac_owner == link->ifindex)
			return invalid(why, "it carries the frames of %s", other->name);
	return true;
}

static bool attach(struct resources *res, const struct iface *iface, const struct link *link,
		   struct err *why)
{
	struct srpcc_port port = { .edge = iface->role == ROLE_EDGE,
				   .ipv6 = !sysctl_read("ipv6/conf/%s/disable_ipv6", link->name) };
	int fd;

	if (!xdp_is_free(&res->xdp, link->ifindex))
		return invalid(why, "it has another XDP program");
	fd = program_fd(&res->kernel.progs, PROGRAM_XDP, why);
	memcpy(port.mac, link->mac, ETH_ALEN);
	if (fd < 0)
		return false;
	if (!map_ensure(res->kernel.progs.xdp_ports, &link->ifindex, &port, sizeof(port),
			"XDP interfaces", why))
		return false;
	return xdp_attach(&res->xdp, link->ifindex, fd, why);
}

static bool add_redirect_target(struct resources *res, uint32_t ifindex, struct err *why)
{
	uint32_t known;

	if (!bpf_map_lookup_elem(res->kernel.progs.xdp_exits, &ifindex, &known))
		return true;
	if (!map_put(res->kernel.progs.xdp_exits, &ifindex, &ifindex, "XDP interfaces", why))
		return false;
	adjacencies_probe_stale(&res->adjacencies);
	return true;
}

/* Attaches the program and sets @iface->xdp_receives and xdp_sends. @why says what is missing. */
static void enable(struct resources *res, struct iface *iface, const struct link *link,
		   struct err *why)
{
	struct driver_abilities can = driver_abilities(&res->kernel.nl, link);
	const bool was_sending = iface->xdp_sends;

	/* Some drivers check the MTU only as a program is attached, and later drop what is too long. */
	if (iface->xdp_receives && link->mtu > iface->xdp_mtu)
		detach(res, link->ifindex);
	iface->xdp_mtu = iface->xdp_receives ? MAX(iface->xdp_mtu, link->mtu) : link->mtu;
	iface->xdp_receives = false;
	iface->xdp_sends = false;
	if (!link->ethernet) {
		err_set(why, ERR_INVALID, "it is not an Ethernet device");
		return;
	}
	if (!can.redirects) {
		err_set(why, ERR_INVALID, "its driver is not known to redirect");
		return;
	}
	if (!is_standalone(res, link, why) || !attach(res, iface, link, why))
		return;
	iface->xdp_receives = true;
	/* Many drivers send only once they have a program. */
	if (!was_sending)
		can = driver_abilities(&res->kernel.nl, link);
	if (!can.sends) {
		err_set(why, ERR_INVALID,
			"it takes no frames from XDP; a veth does once its peer has an XDP program");
		return;
	}
	if (!driver_sends_from_every_cpu(&res->kernel.nl, link, why))
		return;
	iface->xdp_sends = add_redirect_target(res, link->ifindex, why);
}

void sync_xdp(struct resources *res, struct iface *iface, const struct link *link)
{
	struct err why;

	if (iface->mode != MODE_XDP) {
		sync_xdp_drop(res, iface, link->ifindex);
		return;
	}
	enable(res, iface, link, &why);
	if (!iface->xdp_receives) {
		detach(res, link->ifindex);
		err_prefix(&why, "tc does all the work");
	} else if (!iface->xdp_sends) {
		map_delete(res->kernel.progs.xdp_exits, &link->ifindex);
	}
	reason_set(&iface->xdp_problem, iface->xdp_sends ? NULL : why.msg);
}

void sync_xdp_drop(struct resources *res, struct iface *iface, uint32_t ifindex)
{
	if (iface->xdp_receives && !res->kernel.exiting)
		detach(res, ifindex);
	iface->xdp_receives = iface->xdp_sends = false;
	reason_set(&iface->xdp_problem, NULL);
}

static bool is_wanted(struct resources *res, uint32_t ifindex)
{
	const struct link *link = link_by_index(&res->kernel.links, ifindex);
	const struct iface *iface = link ? iface_find(res->model, link->name) : NULL;

	return iface && iface->xdp_receives;
}

void sync_xdp_sweep(struct resources *res)
{
	uint32_t keys[SRPCC_MAX_PORTS], count = 0;
	const struct link *link;

	while (count < ARRAY_SIZE(keys) &&
	       !bpf_map_get_next_key(res->kernel.progs.xdp_ports, count ? &keys[count - 1] : NULL,
				     &keys[count]))
		count++;
	while (count--)
		if (!is_wanted(res, keys[count]))
			detach(res, keys[count]);
	/* An inherited program whose maps were out of reach may be on any other device. */
	for_each_link(&res->kernel.links, link)
		if (xdp_has_inherited(&res->xdp) && !is_wanted(res, link->ifindex))
			detach(res, link->ifindex);
}
