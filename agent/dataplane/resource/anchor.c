// SPDX-License-Identifier: GPL-2.0
#include "dataplane/resource/anchor.h"

#include <linux/if_link.h>
#include <linux/veth.h>
#include <net/if.h>
#include <netpacket/packet.h>
#include <unistd.h>

#include "kernel/driver.h"
#include "kernel/sysctl.h"

#define PEER_GSO_MAX_SIZE 1024 /* the kernel wants room for a TCP header at least */
#define ANCHOR_OWN_JOB 0xff /* in the anchor's own MAC address, which no frame is sent to */
/* Probes that wait for a dead neighbour count against the socket, and must not fill it. */
#define SEND_BUFFER (16 << 20)

bool anchor_owns_name(const char *name)
{
	return !strcmp(name, ANCHOR_NAME) || !strcmp(name, PEER_NAME) ||
	       !strncmp(name, BRANCH_PREFIX, strlen(BRANCH_PREFIX));
}

static void put_veth_end(struct nlmsghdr *msg, const char *name, uint8_t job)
{
	mnl_attr_put_strz(msg, IFLA_IFNAME, name);
	mnl_attr_put(msg, IFLA_ADDRESS, ETH_ALEN, gateway_mac(job, 0).bytes);
	mnl_attr_put_u32(msg, IFLA_MTU, ANCHOR_MTU);
}

static bool create_pair(struct anchor *anchor, struct err *err)
{
	struct nlmsghdr *msg = netlink_begin(&anchor->kernel->nl, RTM_NEWLINK,
					     NLM_F_CREATE | NLM_F_EXCL, sizeof(struct ifinfomsg));
	struct nlattr *info, *data, *peer;

	put_veth_end(msg, ANCHOR_NAME, ANCHOR_OWN_JOB);
	info = mnl_attr_nest_start(msg, IFLA_LINKINFO);
	mnl_attr_put_strz(msg, IFLA_INFO_KIND, "veth");
	data = mnl_attr_nest_start(msg, IFLA_INFO_DATA);
	peer = mnl_attr_nest_start(msg, VETH_INFO_PEER);
	mnl_nlmsg_put_extra_header(msg, sizeof(struct ifinfomsg));
	put_veth_end(msg, PEER_NAME, SRPCC_JOB_STACK);
	/*
	 * packet_resegment() needs both limits: a packet that eBPF has resized shows no
	 * count of segments.
	 */
	mnl_attr_put_u32(msg, IFLA_GSO_MAX_SEGS, 1);
	mnl_attr_put_u32(msg, IFLA_GSO_MAX_SIZE, PEER_GSO_MAX_SIZE);
	mnl_attr_nest_end(msg, peer);
	mnl_attr_nest_end(msg, data);
	mnl_attr_nest_end(msg, info);
	links_changed(&anchor->kernel->links);
	return netlink_talk(&anchor->kernel->nl, NULL, NULL, err);
}

/*
 * Turning forwarding on for any device makes the kernel delete every route
 * that it learnt from router advertisements. Inheriting the setting does not.
 */
static bool create_forwarding_pair(struct anchor *anchor, struct err *err)
{
	const bool off = !sysctl_read("ipv6/conf/default/forwarding");
	bool ok;

	if (off)
		sysctl_write(1, "ipv6/conf/default/forwarding");
	ok = create_pair(anchor, err);
	if (off)
		sysctl_write(0, "ipv6/conf/default/forwarding");
	return ok;
}

void anchor_configure_ipv6(const char *name)
{
	sysctl_ensure(1, "ipv6", name, "addr_gen_mode");
	sysctl_ensure(0, "ipv6", name, "accept_ra");
	sysctl_ensure(0, "ipv6", name, "disable_ipv6");
}

void anchor_configure(void)
{
	static const char *const names[] = { ANCHOR_NAME, PEER_NAME };

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		anchor_configure_ipv6(names[i]);
		sysctl_ensure(0, "ipv4", names[i], "rp_filter");
		if (sysctl_read("ipv4/ip_forward") > 0)
			sysctl_ensure(1, "ipv4", names[i], "forwarding");
	}
	/* bpf_fib_lookup() answers only for a device that forwards. */
	sysctl_ensure(1, "ipv6", ANCHOR_NAME, "forwarding");
	/* Replies to probes may come back into the stack with our own address as their source. */
	sysctl_ensure(1, "ipv4", PEER_NAME, "accept_local");
	sysctl_ensure(1, "mpls", PEER_NAME, "input");
}

static bool set_up(struct anchor *anchor, struct err *err)
{
	const uint32_t peer = if_nametoindex(PEER_NAME);

	anchor->ifindex = if_nametoindex(ANCHOR_NAME);
	anchor->kernel->progs.config->anchor_ifindex = anchor->ifindex;
	anchor->kernel->progs.config->peer_ifindex = peer;
	anchor->lost = false;
	store_set_token(anchor->store, programs_token(&anchor->kernel->progs));
	anchor_configure();
	/* A packet that eBPF fragments must have its checksum. */
	driver_stop_checksumming(&anchor->kernel->nl, &(struct link){ .name = PEER_NAME });
	if (!hook_add(anchor->hooks, PROGRAM_STEER, anchor->ifindex, err))
		return false;
	if (!hook_add(anchor->hooks, PROGRAM_RESTEER, anchor->ifindex, err))
		return false;
	if (!hook_add(anchor->hooks, PROGRAM_RECEIVE, peer, err))
		return false;
	if (!link_set_up(&anchor->kernel->nl, &anchor->kernel->links, peer, err))
		return false;
	if (!link_set_up(&anchor->kernel->nl, &anchor->kernel->links, anchor->ifindex, err))
		return false;
	return gateway_add(&anchor->kernel->nl,
			   &(struct gateway){ anchor->ifindex, SRPCC_JOB_STACK }, err);
}

/* Finds one end of the veth pair by its MAC address, since it may have been renamed. */
static const struct link *find_end(struct anchor *anchor, uint8_t job)
{
	const struct link *link;

	for_each_link(&anchor->kernel->links, link)
		if (!memcmp(link->mac, gateway_mac(job, 0).bytes, ETH_ALEN))
			return link;
	return NULL;
}

static bool has_expected_names(struct anchor *anchor)
{
	const struct link *own = find_end(anchor, ANCHOR_OWN_JOB);
	const struct link *peer = find_end(anchor, SRPCC_JOB_STACK);

	return own && peer && !strcmp(own->name, ANCHOR_NAME) && !strcmp(peer->name, PEER_NAME);
}

bool anchor_is_intact(struct anchor *anchor)
{
	const struct link *link = link_by_index(&anchor->kernel->links, anchor->ifindex);

	return link && link->running && has_expected_names(anchor);
}

void anchor_remove(struct anchor *anchor)
{
	const struct link *link;

	links_changed(&anchor->kernel->links);
	link = link_by_index(&anchor->kernel->links, anchor->ifindex);
	if (!link)
		link = find_end(anchor, ANCHOR_OWN_JOB);
	if (!link)
		link = find_end(anchor, SRPCC_JOB_STACK);
	anchor->ifindex = 0;
	store_set_token(anchor->store, 0);
	if (link)
		link_delete(&anchor->kernel->nl, &anchor->kernel->links, link->ifindex);
}

bool anchor_check(struct anchor *anchor)
{
	const bool had = anchor->ifindex;

	links_changed(&anchor->kernel->links);
	if (has_expected_names(anchor))
		anchor->ifindex = find_end(anchor, ANCHOR_OWN_JOB)->ifindex;
	else
		anchor_remove(anchor);
	if (had && !anchor->ifindex)
		anchor->lost = true;
	return anchor->ifindex || anchor->lost;
}

bool anchor_restore(struct anchor *anchor, struct err *err)
{
	if (!anchor->ifindex)
		return anchor_need(anchor, err);
	return set_up(anchor, err);
}

bool anchor_need(struct anchor *anchor, struct err *err)
{
	if (anchor->ifindex)
		return true;
	if (create_forwarding_pair(anchor, err) && set_up(anchor, err))
		return true;
	anchor_remove(anchor);
	return fail_in(err, "cannot create the device " ANCHOR_NAME);
}

static bool open_socket(struct anchor *anchor, struct err *err)
{
	const int size = SEND_BUFFER;

	if (anchor->socket >= 0)
		return true;
	anchor->socket = socket(AF_PACKET, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (anchor->socket < 0)
		return fail_errno(err, "cannot open a packet socket");
	setsockopt(anchor->socket, SOL_SOCKET, SO_SNDBUFFORCE, &size, sizeof(size));
	return true;
}

bool anchor_send(struct anchor *anchor, const uint8_t *frame, size_t len, struct err *err)
{
	struct sockaddr_ll to = { AF_PACKET };

	if (!anchor_need(anchor, err) || !open_socket(anchor, err))
		return false;
	memcpy(&to.sll_protocol, frame + offsetof(struct ethhdr, h_proto), sizeof(to.sll_protocol));
	to.sll_ifindex = (int)anchor->ifindex;
	if (sendto(anchor->socket, frame, len, 0, (struct sockaddr *)&to, sizeof(to)) <= 0)
		return fail_errno(err, "cannot send a probe");
	return true;
}

void anchor_fini(struct anchor *anchor)
{
	if (anchor->socket >= 0)
		close(anchor->socket);
}
