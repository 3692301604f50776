// SPDX-License-Identifier: GPL-2.0
/* The anchor: the veth pair through which routes lead into eBPF, and back into the stack. */
#include "dataplane/internal.h"

#include <linux/if_link.h>
#include <linux/veth.h>

#define PEER_GSO_MAX_SIZE 1024 /* the kernel wants room for a TCP header at least */
#define ANCHOR_OWN_JOB 0xff /* in the anchor's own MAC address, which no frame is sent to */

bool is_anchor_name(const char *name)
{
	return !strcmp(name, ANCHOR_NAME) || !strcmp(name, PEER_NAME);
}

struct addr anchor_mac(enum srpcc_job job, uint32_t number)
{
	return (struct addr){
		.family = AF_PACKET,
		.bytes = { SRPCC_MAC_0, SRPCC_MAC_1, job, number >> 16, number >> 8, number },
	};
}

struct addr anchor_gateway(enum srpcc_job job, uint32_t number)
{
	struct addr gateway = { .family = AF_INET6, .bytes = { 0xfe, 0x80 } };

	memcpy(&gateway.bytes[16 - ETH_ALEN], anchor_mac(job, number).bytes, ETH_ALEN);
	return gateway;
}

static struct nlmsghdr *begin_gateway(struct dataplane *dp, uint16_t type, uint16_t flags,
				      enum srpcc_job job, uint32_t number)
{
	struct nlmsghdr *msg = netlink_begin(&dp->nl, type, flags, sizeof(struct ndmsg));
	struct ndmsg *neighbor = mnl_nlmsg_get_payload(msg);

	neighbor->ndm_family = AF_INET6;
	neighbor->ndm_ifindex = (int)dp->anchor;
	neighbor->ndm_state = NUD_PERMANENT;
	mnl_attr_put(msg, NDA_DST, sizeof(struct in6_addr), anchor_gateway(job, number).bytes);
	return msg;
}

bool anchor_add_gateway(struct dataplane *dp, enum srpcc_job job, uint32_t number, struct err *err)
{
	struct nlmsghdr *msg =
		begin_gateway(dp, RTM_NEWNEIGH, NLM_F_CREATE | NLM_F_REPLACE, job, number);

	mnl_attr_put(msg, NDA_LLADDR, ETH_ALEN, anchor_mac(job, number).bytes);
	mnl_attr_put_u8(msg, NDA_PROTOCOL, RTPROT_SRPCC);
	return netlink_talk(&dp->nl, NULL, NULL, err) ||
	       fail_in(err, "the kernel refused a neighbour");
}

void anchor_delete_gateway(struct dataplane *dp, enum srpcc_job job, uint32_t number)
{
	struct err ignored;

	begin_gateway(dp, RTM_DELNEIGH, 0, job, number);
	netlink_talk(&dp->nl, NULL, NULL, &ignored);
}

static void put_end(struct nlmsghdr *msg, const char *name, uint8_t job)
{
	mnl_attr_put_strz(msg, IFLA_IFNAME, name);
	mnl_attr_put(msg, IFLA_ADDRESS, ETH_ALEN, anchor_mac(job, 0).bytes);
	mnl_attr_put_u32(msg, IFLA_MTU, ANCHOR_MTU);
}

static bool create_pair(struct dataplane *dp, struct err *err)
{
	struct nlmsghdr *msg = netlink_begin(&dp->nl, RTM_NEWLINK, NLM_F_CREATE | NLM_F_EXCL,
					     sizeof(struct ifinfomsg));
	struct nlattr *info, *data, *peer;

	put_end(msg, ANCHOR_NAME, ANCHOR_OWN_JOB);
	info = mnl_attr_nest_start(msg, IFLA_LINKINFO);
	mnl_attr_put_strz(msg, IFLA_INFO_KIND, "veth");
	data = mnl_attr_nest_start(msg, IFLA_INFO_DATA);
	peer = mnl_attr_nest_start(msg, VETH_INFO_PEER);
	mnl_nlmsg_put_extra_header(msg, sizeof(struct ifinfomsg));
	put_end(msg, PEER_NAME, SRPCC_JOB_STACK);
	/* For packet_resegment(). A packet that eBPF has resized shows no count of segments. */
	mnl_attr_put_u32(msg, IFLA_GSO_MAX_SEGS, 1);
	mnl_attr_put_u32(msg, IFLA_GSO_MAX_SIZE, PEER_GSO_MAX_SIZE);
	mnl_attr_nest_end(msg, peer);
	mnl_attr_nest_end(msg, data);
	mnl_attr_nest_end(msg, info);
	links_changed(&dp->links);
	return netlink_talk(&dp->nl, NULL, NULL, err);
}

static bool set_link(struct dataplane *dp, uint16_t type, uint32_t ifindex, struct err *err)
{
	struct ifinfomsg *link =
		mnl_nlmsg_get_payload(netlink_begin(&dp->nl, type, 0, sizeof(*link)));

	link->ifi_index = (int)ifindex;
	link->ifi_flags = link->ifi_change = type == RTM_SETLINK ? IFF_UP : 0;
	links_changed(&dp->links);
	return netlink_talk(&dp->nl, NULL, NULL, err);
}

/* bpf_fib_lookup() answers only for a device that forwards. */
void anchor_keep_forwarding(void)
{
	if (!sysctl_read("ipv6/conf/%s/forwarding", ANCHOR_NAME))
		sysctl_write(1, "ipv6/conf/%s/forwarding", ANCHOR_NAME);
}

/*
 * Turning forwarding on for any device makes the kernel delete every route
 * that it learnt from router advertisements. Inheriting the setting does not.
 */
static bool create_forwarding_pair(struct dataplane *dp, struct err *err)
{
	const bool off = !sysctl_read("ipv6/conf/default/forwarding");
	bool ok;

	if (off)
		sysctl_write(1, "ipv6/conf/default/forwarding");
	ok = create_pair(dp, err);
	if (off)
		sysctl_write(0, "ipv6/conf/default/forwarding");
	return ok;
}

/* Writing a namespace-wide setting overwrites these, so this runs again when one changes. */
void anchor_configure(struct dataplane *dp)
{
	static const char *const names[] = { ANCHOR_NAME, PEER_NAME };

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		sysctl_write(1, "ipv6/conf/%s/addr_gen_mode", names[i]);
		sysctl_write(0, "ipv6/conf/%s/accept_ra", names[i]);
		sysctl_write(0, "ipv6/conf/%s/disable_ipv6", names[i]);
		sysctl_write(0, "ipv4/conf/%s/rp_filter", names[i]);
	}
	anchor_keep_forwarding();
	/* For replies to probes, which may come back into the stack with our own address. */
	sysctl_write(1, "ipv4/conf/%s/accept_local", PEER_NAME);
	sysctl_write(1, "mpls/conf/%s/input", PEER_NAME);
}

static bool set_up(struct dataplane *dp, struct err *err)
{
	const uint32_t peer = if_nametoindex(PEER_NAME);

	dp->anchor = if_nametoindex(ANCHOR_NAME);
	dp->progs.config->anchor_ifindex = dp->anchor;
	dp->progs.config->peer_ifindex = peer;
	dp->anchor_lost = false;
	store_set_token(dp->store, programs_token(&dp->progs));
	anchor_configure(dp);
	return hook_add(dp, PROGRAM_STEER, dp->anchor, err) &&
	       hook_add(dp, PROGRAM_RESTEER, dp->anchor, err) &&
	       hook_add(dp, PROGRAM_RECEIVE, peer, err) && set_link(dp, RTM_SETLINK, peer, err) &&
	       set_link(dp, RTM_SETLINK, dp->anchor, err) &&
	       anchor_add_gateway(dp, SRPCC_JOB_STACK, 0, err);
}

/* By its address, since it may have been renamed. */
static const struct link *find_end(struct dataplane *dp, uint8_t job)
{
	const struct link *link;

	for_each_link(&dp->links, link)
		if (!memcmp(link->mac, anchor_mac(job, 0).bytes, ETH_ALEN))
			return link;
	return NULL;
}

static bool is_named_right(struct dataplane *dp)
{
	const struct link *anchor = find_end(dp, ANCHOR_OWN_JOB),
			  *peer = find_end(dp, SRPCC_JOB_STACK);

	return anchor && peer && !strcmp(anchor->name, ANCHOR_NAME) &&
	       !strcmp(peer->name, PEER_NAME);
}

bool anchor_is_intact(struct dataplane *dp)
{
	const struct link *anchor = link_by_index(&dp->links, dp->anchor);

	return anchor && anchor->running && is_named_right(dp);
}

void anchor_remove(struct dataplane *dp)
{
	const struct link *link;
	struct err ignored;

	links_changed(&dp->links);
	link = link_by_index(&dp->links, dp->anchor) ?:
		       find_end(dp, ANCHOR_OWN_JOB)  ?:
						       find_end(dp, SRPCC_JOB_STACK);
	dp->anchor = 0;
	store_set_token(dp->store, 0);
	if (link)
		set_link(dp, RTM_DELLINK, link->ifindex, &ignored);
}

bool anchor_check(struct dataplane *dp)
{
	const bool had = dp->anchor;

	links_changed(&dp->links);
	if (is_named_right(dp))
		dp->anchor = find_end(dp, ANCHOR_OWN_JOB)->ifindex;
	else
		anchor_remove(dp);
	dp->anchor_lost = dp->anchor_lost || (had && !dp->anchor);
	return dp->anchor || dp->anchor_lost;
}

bool anchor_restore(struct dataplane *dp, struct err *err)
{
	return dp->anchor ? set_up(dp, err) : anchor_need(dp, err);
}

bool anchor_need(struct dataplane *dp, struct err *err)
{
	if (dp->anchor)
		return true;
	if (create_forwarding_pair(dp, err) && set_up(dp, err))
		return true;
	anchor_remove(dp);
	return fail_in(err, "cannot create the device " ANCHOR_NAME);
}
