// SPDX-License-Identifier: GPL-2.0
#include "dataplane/sync/xdp.h"

#include <linux/if_link.h>
#include <unistd.h>

#include <bpf/bpf.h>

#include "dataplane/resource/adjacency.h"
#include "kernel/driver.h"
#include "lib/log.h"

static struct bpf_prog_info describe(int fd)
{
	struct bpf_prog_info info = { 0 };
	uint32_t len = sizeof(info);

	bpf_obj_get_info_by_fd(fd, &info, &len);
	return info;
}

static bool is_ours(const struct dataplane *dp, uint32_t id)
{
	for (size_t i = 0; id && i < MAX_XDP_PROGRAMS; i++)
		if (dp->own_xdp[i] == id)
			return true;
	return false;
}

void xdp_find_programs(struct dataplane *dp)
{
	const struct link *link;
	size_t count = 1;

	for_each_link(&dp->links, link) {
		const uint32_t id = driver_xdp_program(&dp->nl, link->ifindex);
		const int fd = id && !is_ours(dp, id) ? bpf_prog_get_fd_by_id(id) : -1;

		if (fd < 0)
			continue;
		if (count < MAX_XDP_PROGRAMS && !strcmp(describe(fd).name, XDP_PROGRAM_NAME))
			dp->own_xdp[count++] = id;
		close(fd);
	}
}

/* In the driver only: the generic kind would be slower than tc. */
static bool set_program(struct dataplane *dp, uint32_t ifindex, int fd, uint32_t flags,
			struct err *err)
{
	struct nlmsghdr *msg = netlink_begin(&dp->nl, RTM_SETLINK, 0, sizeof(struct ifinfomsg));
	struct nlattr *nest = mnl_attr_nest_start(msg, IFLA_XDP);

	((struct ifinfomsg *)mnl_nlmsg_get_payload(msg))->ifi_index = (int)ifindex;
	mnl_attr_put_u32(msg, IFLA_XDP_FD, fd);
	mnl_attr_put_u32(msg, IFLA_XDP_FLAGS, XDP_FLAGS_DRV_MODE | flags);
	mnl_attr_nest_end(msg, nest);
	return netlink_talk(&dp->nl, NULL, NULL, err);
}

static void detach(struct dataplane *dp, uint32_t ifindex)
{
	struct err ignored;

	map_delete(dp->progs.xdp_exits, &ifindex);
	map_delete(dp->progs.xdp_ports, &ifindex);
	if (is_ours(dp, driver_xdp_program(&dp->nl, ifindex)))
		set_program(dp, ifindex, -1, 0, &ignored);
}

/* XDP comes before a bond, bridge or ipvlan, and does not see a tag that the hardware has taken off. */
static bool is_on_its_own(struct dataplane *dp, const struct link *link, struct err *why)
{
	const struct link *other = link_by_index(&dp->links, link->master);

	if (other && !other->vrf_table)
		return invalid(why, "it is a port of %s", other->name);
	for_each_link(&dp->links, other)
		if (other->mac_owner == link->ifindex)
			return invalid(why, "it carries the frames of %s", other->name);
	return true;
}

static bool attach(struct dataplane *dp, const struct iface *iface, const struct link *link,
		   struct err *why)
{
	const uint32_t current = driver_xdp_program(&dp->nl, link->ifindex);
	struct srpcc_port port = { .edge = iface->role == ROLE_EDGE,
				   .ipv6 = !sysctl_read("ipv6/conf/%s/disable_ipv6", link->name) };
	int fd;

	if (current && !is_ours(dp, current))
		return invalid(why, "it has another XDP program");
	fd = program_fd(&dp->progs, PROGRAM_XDP, why);
	memcpy(port.mac, link->mac, ETH_ALEN);
	if (fd < 0 || !map_ensure(dp->progs.xdp_ports, &link->ifindex, &port, sizeof(port),
				  "XDP interfaces", why))
		return false;
	dp->own_xdp[0] = describe(fd).id;
	return current == dp->own_xdp[0] ||
	       set_program(dp, link->ifindex, fd, current ? 0 : XDP_FLAGS_UPDATE_IF_NOEXIST, why);
}

static bool open_exit(struct dataplane *dp, uint32_t ifindex, struct err *why)
{
	uint32_t known;

	if (!bpf_map_lookup_elem(dp->progs.xdp_exits, &ifindex, &known))
		return true;
	if (!map_put(dp->progs.xdp_exits, &ifindex, &ifindex, "XDP interfaces", why))
		return false;
	adjacencies_rouse(dp);
	return true;
}

void xdp_sync(struct dataplane *dp, struct iface *iface, const struct link *link)
{
	struct driver_abilities can;
	struct err why;

	if (iface->mode != MODE_XDP) {
		xdp_leave(dp, iface, link->ifindex);
		return;
	}
	can = driver_abilities(&dp->nl, link);
	err_set(&why, ERR_INVALID, "its driver is not known to redirect");
	iface->xdp_receives =
		can.redirects && is_on_its_own(dp, link, &why) && attach(dp, iface, link, &why);
	/* Many drivers send only once they have a program. */
	if (iface->xdp_receives && !iface->xdp_sends)
		can = driver_abilities(&dp->nl, link);
	if (iface->xdp_receives)
		err_set(&why, ERR_INVALID,
			"it takes no frames from XDP; a veth does once its peer has an XDP program");
	iface->xdp_sends = iface->xdp_receives && can.sends && open_exit(dp, link->ifindex, &why);
	if (!iface->xdp_receives) {
		detach(dp, link->ifindex);
		err_prefix(&why, "tc does all the work");
	} else if (!iface->xdp_sends) {
		map_delete(dp->progs.xdp_exits, &link->ifindex);
	}
	if (reason_set(&iface->warning, iface->xdp_sends ? NULL : why.msg) && iface->warning)
		log_warn("interface %s: %s", iface->name, iface->warning);
}

void xdp_leave(struct dataplane *dp, struct iface *iface, uint32_t ifindex)
{
	if (iface->xdp_receives && !dp->abandoning)
		detach(dp, ifindex);
	iface->xdp_receives = iface->xdp_sends = false;
	reason_set(&iface->warning, NULL);
}

void xdp_poll(struct dataplane *dp)
{
	struct iface *iface;

	for_each_hashed(iface, dp->model->ifaces) {
		const struct link *link = iface->xdp_receives ?
						  link_by_index(&dp->links, iface_ifindex(iface)) :
						  NULL;

		if (link)
			xdp_sync(dp, iface, link);
	}
}

static bool is_wanted(struct dataplane *dp, uint32_t ifindex)
{
	const struct link *link = link_by_index(&dp->links, ifindex);
	const struct iface *iface = link ? iface_find(dp->model, link->name) : NULL;

	return iface && iface->xdp_receives;
}

void xdp_sweep(struct dataplane *dp)
{
	uint32_t keys[SRPCC_MAX_PORTS], count = 0;
	const struct link *link;

	while (count < ARRAY_SIZE(keys) &&
	       !bpf_map_get_next_key(dp->progs.xdp_ports, count ? &keys[count - 1] : NULL,
				     &keys[count]))
		count++;
	while (count--)
		if (!is_wanted(dp, keys[count]))
			detach(dp, keys[count]);
	/* Those of a program whose maps were out of reach. */
	for_each_link(&dp->links, link)
		if (dp->own_xdp[1] && !is_wanted(dp, link->ifindex))
			detach(dp, link->ifindex);
}
