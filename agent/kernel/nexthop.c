// SPDX-License-Identifier: GPL-2.0
#include "kernel/nexthop.h"

#include <linux/lwtunnel.h>
#include <linux/mpls_iptunnel.h>
#include <linux/nexthop.h>
#include <linux/seg6_genl.h>
#include <linux/seg6_iptunnel.h>
#include <netinet/ip6.h>

#include <netlink/genl/ctrl.h>
#include <netlink/genl/genl.h>

#include "uapi/srh.h"

#define MAX_GROUP_WEIGHT 256

/* Starts a request for the nexthop @id. @ifindex is 0 for a group. */
static struct nlmsghdr *begin(struct netlink *nl, uint32_t id, bool exists, uint32_t ifindex)
{
	struct nlmsghdr *msg = netlink_begin(nl, RTM_NEWNEXTHOP,
					     NLM_F_CREATE | (exists ? NLM_F_REPLACE : NLM_F_EXCL),
					     sizeof(struct nhmsg));
	struct nhmsg *head = mnl_nlmsg_get_payload(msg);

	head->nh_family = ifindex ? AF_INET6 : AF_UNSPEC;
	head->nh_protocol = RTPROT_SRPCC;
	mnl_attr_put_u32(msg, NHA_ID, id);
	if (ifindex)
		mnl_attr_put_u32(msg, NHA_OIF, ifindex);
	return msg;
}

static bool finish(struct netlink *nl, uint32_t id, struct err *err)
{
	if (!netlink_talk(nl, NULL, NULL, err))
		return fail_in(err, "the kernel refused nexthop %u", id);
	return true;
}

bool nexthop_set_gateway(struct netlink *nl, uint32_t id, bool exists, const struct nexthop *via,
			 struct err *err)
{
	struct nlmsghdr *msg = begin(nl, id, exists, via->ifindex);

	mnl_attr_put(msg, NHA_GATEWAY, sizeof(struct in6_addr), via->gateway.bytes);
	if (via->out.count) {
		struct nlattr *encap = mnl_attr_nest_start(msg, NHA_ENCAP);

		route_put_labels(msg, MPLS_IPTUNNEL_DST, &via->out);
		mnl_attr_nest_end(msg, encap);
		mnl_attr_put_u16(msg, NHA_ENCAP_TYPE, LWTUNNEL_ENCAP_MPLS);
	}
	return finish(nl, id, err);
}

uint32_t nexthop_seg6_headroom(const struct srpcc_list *list)
{
	return MAX(list->len, sizeof(struct ip6_hdr) + sizeof(struct srh)) +
	       sizeof(struct in6_addr);
}

/*
 * seg6 takes the destination from the last entry, where a Path Segment would
 * be. In its reduced mode it then leaves that entry out, so the first SID is
 * appended to the SRH that we want, whether that is full or reduced.
 */
bool nexthop_add_seg6(struct netlink *nl, uint32_t id, uint32_t ifindex,
		      const struct srpcc_list *list, struct err *err)
{
	const size_t srh_len = list->len - sizeof(struct ip6_hdr);
	const size_t entries = srh_len / sizeof(struct in6_addr);
	struct nlmsghdr *msg = begin(nl, id, false, ifindex);
	struct nlattr *encap = mnl_attr_nest_start(msg, NHA_ENCAP);
	struct {
		int mode;
		struct srh srh;
		struct in6_addr segments[SRPCC_MAX_SRH_ENTRIES + 1];
	} tunnel = { SEG6_IPTUN_MODE_ENCAP_RED, { .type = SRH_ROUTING_TYPE } };

	memcpy((char *)&tunnel + offsetof(typeof(tunnel), srh),
	       list->header + sizeof(struct ip6_hdr), srh_len);
	memcpy(&tunnel.segments[entries], list->header + offsetof(struct ip6_hdr, ip6_dst),
	       sizeof(struct in6_addr));
	tunnel.srh.hdrlen = 2 * (entries + 1);
	tunnel.srh.last_entry = entries;
	mnl_attr_put(msg, SEG6_IPTUNNEL_SRH,
		     offsetof(typeof(tunnel), segments) + (entries + 1) * sizeof(struct in6_addr),
		     &tunnel);
	mnl_attr_nest_end(msg, encap);
	mnl_attr_put_u16(msg, NHA_ENCAP_TYPE, LWTUNNEL_ENCAP_SEG6);
	return finish(nl, id, err);
}

bool nexthop_set_group(struct netlink *nl, uint32_t id, bool exists, const uint32_t *members,
		       const uint32_t *weights, uint32_t count, struct err *err)
{
	struct nexthop_grp group[MAX_PATH_LISTS] = { 0 };
	uint64_t heaviest = MAX_GROUP_WEIGHT;

	for (uint32_t i = 0; i < count; i++)
		heaviest = MAX(heaviest, weights[i]);
	for (uint32_t i = 0; i < count; i++) {
		group[i].id = members[i];
		group[i].weight = MAX((uint64_t)weights[i] * MAX_GROUP_WEIGHT / heaviest, 1) - 1;
	}
	mnl_attr_put(begin(nl, id, exists, 0), NHA_GROUP, count * sizeof(*group), group);
	return finish(nl, id, err);
}

void nexthop_delete(struct netlink *nl, uint32_t id)
{
	struct err ignored;

	mnl_attr_put_u32(netlink_begin(nl, RTM_DELNEXTHOP, 0, sizeof(struct nhmsg)), NHA_ID, id);
	netlink_talk(nl, NULL, NULL, &ignored);
}

static int send_source(struct nl_sock *socket, const struct addr *source)
{
	const int family = genl_ctrl_resolve(socket, SEG6_GENL_NAME);
	struct nl_msg *msg;

	if (family < 0)
		return family;
	msg = nlmsg_alloc();
	if (!msg)
		return -NLE_NOMEM;
	genlmsg_put(msg, NL_AUTO_PORT, NL_AUTO_SEQ, family, 0, 0, SEG6_CMD_SET_TUNSRC,
		    SEG6_GENL_VERSION);
	nla_put(msg, SEG6_ATTR_DST, sizeof(source->v6), &source->v6);
	return nl_send_sync(socket, msg);
}

bool seg6_set_source(const struct addr *source, struct err *err)
{
	struct nl_sock *socket = nl_socket_alloc();
	int ret = socket ? genl_connect(socket) : -NLE_NOMEM;

	if (!ret)
		ret = send_source(socket, source);
	nl_socket_free(socket);
	if (ret)
		return fail(err, ERR_KERNEL, "cannot set seg6's source: %s", nl_geterror(ret));
	return true;
}
