// SPDX-License-Identifier: GPL-2.0
#include "kernel/xdp.h"

#include <errno.h>
#include <linux/if_link.h>
#include <string.h>
#include <unistd.h>

#include <bpf/bpf.h>

#include "kernel/driver.h"

static bool is_ours(const struct xdp_programs *xdp, uint32_t id)
{
	for (size_t i = 0; id && i < MAX_XDP_PROGRAMS; i++)
		if (xdp->ids[i] == id)
			return true;
	return false;
}

void xdp_find_programs(struct xdp_programs *xdp)
{
	const struct link *link;
	size_t count = 1;

	for_each_link(&xdp->kernel->links, link) {
		const uint32_t id = driver_xdp_program(&xdp->kernel->nl, link->ifindex);
		const int fd = id && !is_ours(xdp, id) ? bpf_prog_get_fd_by_id(id) : -1;

		if (fd < 0)
			continue;
		if (count < MAX_XDP_PROGRAMS && !strcmp(program_info(fd).name, XDP_PROGRAM_NAME))
			xdp->ids[count++] = id;
		close(fd);
	}
}

/* Attaches in driver mode only, since generic XDP would be slower than tc. */
static bool set_program(struct xdp_programs *xdp, uint32_t ifindex, int fd, uint32_t flags,
			struct err *err)
{
	struct nlmsghdr *msg =
		netlink_begin(&xdp->kernel->nl, RTM_SETLINK, 0, sizeof(struct ifinfomsg));
	struct nlattr *nest = mnl_attr_nest_start(msg, IFLA_XDP);

	((struct ifinfomsg *)mnl_nlmsg_get_payload(msg))->ifi_index = (int)ifindex;
	mnl_attr_put_u32(msg, IFLA_XDP_FD, fd);
	mnl_attr_put_u32(msg, IFLA_XDP_FLAGS, XDP_FLAGS_DRV_MODE | flags);
	mnl_attr_nest_end(msg, nest);
	return netlink_talk(&xdp->kernel->nl, NULL, NULL, err);
}

bool xdp_is_free(struct xdp_programs *xdp, uint32_t ifindex)
{
	const uint32_t current = driver_xdp_program(&xdp->kernel->nl, ifindex);

	return !current || is_ours(xdp, current);
}

bool xdp_attach(struct xdp_programs *xdp, uint32_t ifindex, int fd, struct err *err)
{
	const uint32_t current = driver_xdp_program(&xdp->kernel->nl, ifindex);

	xdp->ids[0] = program_info(fd).id;
	if (current == xdp->ids[0])
		return true;
	return set_program(xdp, ifindex, fd,
			   is_ours(xdp, current) ? 0 : XDP_FLAGS_UPDATE_IF_NOEXIST, err);
}

static bool set_mtu(struct netlink *nl, uint32_t ifindex, uint32_t mtu)
{
	struct nlmsghdr *msg = netlink_begin(nl, RTM_SETLINK, 0, sizeof(struct ifinfomsg));
	struct err ignored;

	((struct ifinfomsg *)mnl_nlmsg_get_payload(msg))->ifi_index = (int)ifindex;
	mnl_attr_put_u32(msg, IFLA_MTU, mtu);
	return netlink_talk(nl, NULL, NULL, &ignored);
}

void xdp_detach(struct xdp_programs *xdp, uint32_t ifindex)
{
	struct netlink *nl = &xdp->kernel->nl;
	const struct link *link;
	struct err err;

	if (!is_ours(xdp, driver_xdp_program(nl, ifindex)) ||
	    set_program(xdp, ifindex, -1, 0, &err))
		return;
	/* With an MTU that is too large for XDP, Linux 6.1's virtio_net refuses even to remove a program. */
	link = link_by_index(&xdp->kernel->links, ifindex);
	if (err.errnum != EINVAL || !link || link->mtu <= ETH_DATA_LEN ||
	    !set_mtu(nl, ifindex, ETH_DATA_LEN))
		return;
	set_program(xdp, ifindex, -1, 0, &err);
	set_mtu(nl, ifindex, link->mtu);
}
