// SPDX-License-Identifier: GPL-2.0
#include "kernel/driver.h"

#include <net/if.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <linux/ethtool.h>
#include <linux/if_link.h>
#include <linux/sockios.h>
#include <netlink/genl/ctrl.h>
#include <netlink/genl/genl.h>

#include "lib/text.h"

/* From linux/netdev.h, which came with Linux 6.3. */
#define NETDEV_FAMILY "netdev"
#define NETDEV_DEV_GET 1
#define NETDEV_IFINDEX 1
#define NETDEV_XDP_FEATURES 3
#define NETDEV_REDIRECTS BIT(1)
#define NETDEV_SENDS BIT(2)

#define OWN_NAMESPACE UINT32_MAX

/*
 * This is 0 until it is known, and negative if the family is missing. Asking for a missing
 * family runs modprobe, so the answer is kept.
 */
static int netdev_family_id;

struct link_xdp_info {
	uint32_t program;
	bool in_driver;
	uint32_t peer, peer_namespace;
};

static void read_xdp_info(const struct nlmsghdr *msg, void *arg)
{
	const struct nlattr *attrs[IFLA_XDP + 1], *xdp[IFLA_XDP_PROG_ID + 1];
	struct link_xdp_info *xdp_info = arg;

	netlink_index_message(msg, sizeof(struct ifinfomsg), attrs, ARRAY_SIZE(attrs));
	xdp_info->peer = netlink_u32(attrs[IFLA_LINK], 0);
	xdp_info->peer_namespace = netlink_u32(attrs[IFLA_LINK_NETNSID], OWN_NAMESPACE);
	if (!attrs[IFLA_XDP])
		return;
	netlink_index_nest(attrs[IFLA_XDP], xdp, ARRAY_SIZE(xdp));
	xdp_info->program = netlink_u32(xdp[IFLA_XDP_PROG_ID], 0);
	xdp_info->in_driver = xdp[IFLA_XDP_ATTACHED] &&
			      mnl_attr_get_u8(xdp[IFLA_XDP_ATTACHED]) == XDP_ATTACHED_DRV;
}

static struct link_xdp_info query_link(struct netlink *nl, uint32_t ifindex, uint32_t namespace)
{
	struct nlmsghdr *msg = netlink_begin(nl, RTM_GETLINK, 0, sizeof(struct ifinfomsg));
	struct link_xdp_info xdp_info = { 0 };
	struct err ignored;

	((struct ifinfomsg *)mnl_nlmsg_get_payload(msg))->ifi_index = (int)ifindex;
	mnl_attr_put_u32(msg, IFLA_EXT_MASK, RTEXT_FILTER_SKIP_STATS);
	if (namespace != OWN_NAMESPACE)
		mnl_attr_put_u32(msg, IFLA_TARGET_NETNSID, namespace);
	netlink_talk(nl, read_xdp_info, &xdp_info, &ignored);
	return xdp_info;
}

uint32_t driver_xdp_program(struct netlink *nl, uint32_t ifindex)
{
	return query_link(nl, ifindex, OWN_NAMESPACE).program;
}

static int read_features(struct nl_msg *msg, void *features)
{
	const struct nlattr *attr =
		nlmsg_find_attr(nlmsg_hdr(msg), GENL_HDRLEN, NETDEV_XDP_FEATURES);

	if (attr)
		*(uint64_t *)features = nla_get_u64(attr);
	return NL_OK;
}

/* Returns the number of the netdev family, or at most 0 if that is not known. */
static int netdev_family(struct nl_sock *sock)
{
	int found;

	if (netdev_family_id)
		return netdev_family_id;
	found = genl_ctrl_resolve(sock, NETDEV_FAMILY);
	if (found > 0 || found == -NLE_OBJ_NOTFOUND)
		netdev_family_id = found;
	return netdev_family_id;
}

static bool request_features(struct nl_sock *sock, struct nl_msg *msg, uint32_t ifindex,
			     uint64_t *features)
{
	int family;

	if (genl_connect(sock))
		return false;
	family = netdev_family(sock);
	if (family <= 0)
		return false;
	if (!genlmsg_put(msg, NL_AUTO_PORT, NL_AUTO_SEQ, family, 0, 0, NETDEV_DEV_GET, 1))
		return false;
	if (nla_put_u32(msg, NETDEV_IFINDEX, ifindex))
		return false;
	if (nl_socket_modify_cb(sock, NL_CB_VALID, NL_CB_CUSTOM, read_features, features))
		return false;
	if (nl_send_auto(sock, msg) <= 0)
		return false;
	return !nl_recvmsgs_default(sock);
}

/* Reads the device's XDP features. False if the kernel is too old to say. */
static bool query_features(uint32_t ifindex, uint64_t *features)
{
	struct nl_sock *sock = netdev_family_id < 0 ? NULL : nl_socket_alloc();
	struct nl_msg *msg = nlmsg_alloc();
	bool ok = false;

	if (sock && msg)
		ok = request_features(sock, msg, ifindex, features);
	nlmsg_free(msg);
	nl_socket_free(sock);
	return ok;
}

static bool ethtool(struct netlink *nl, const struct link *link, void *command)
{
	struct ifreq request = { .ifr_data = command };

	memcpy(request.ifr_name, link->name, sizeof(request.ifr_name));
	return !ioctl(mnl_socket_get_fd(nl->socket), SIOCETHTOOL, &request);
}

void driver_stop_checksumming(struct netlink *nl, const struct link *link)
{
	ethtool(nl, link, &(struct ethtool_value){ .cmd = ETHTOOL_STXCSUM });
}

static bool driver_is(struct netlink *nl, const struct link *link, const char *const *names)
{
	struct ethtool_drvinfo info = { .cmd = ETHTOOL_GDRVINFO };

	return ethtool(nl, link, &info) && word_index(names, info.driver) >= 0;
}

static struct driver_abilities guess_by_driver_name(struct netlink *nl, const struct link *link)
{
	/* These drivers of Linux 6.1 have ndo_xdp_xmit, and are common in routers. */
	static const char *const able[] = { "atlantic", "bnxt_en",   "ena",	   "hv_netvsc",
					    "i40e",	"ice",	     "igb",	   "igc",
					    "ixgbe",	"mlx5_core", "mvneta",	   "mvpp2",
					    "qede",	"sfc",	     "virtio_net", NULL };
	static const char *const veth[] = { "veth", NULL };
	struct link_xdp_info xdp_info;

	if (driver_is(nl, link, able))
		return (struct driver_abilities){ true, true };
	if (!driver_is(nl, link, veth))
		return (struct driver_abilities){ false, false };
	xdp_info = query_link(nl, link->ifindex, OWN_NAMESPACE);
	return (struct driver_abilities){
		true, query_link(nl, xdp_info.peer, xdp_info.peer_namespace).in_driver
	};
}

struct driver_abilities driver_abilities(struct netlink *nl, const struct link *link)
{
	uint64_t features = 0;

	if (!query_features(link->ifindex, &features))
		return guess_by_driver_name(nl, link);
	return (struct driver_abilities){ features & NETDEV_REDIRECTS, features & NETDEV_SENDS };
}

bool driver_sends_from_every_cpu(struct netlink *nl, const struct link *link, struct err *why)
{
	/* Their ndo_xdp_xmit uses the queue with the number of the CPU, and fails if there is none. */
	static const char *const queue_per_cpu[] = { "i40e", "mlx5_core", NULL };
	struct ethtool_channels channels = { .cmd = ETHTOOL_GCHANNELS };
	const long cpus = sysconf(_SC_NPROCESSORS_CONF);

	if (!driver_is(nl, link, queue_per_cpu) || !ethtool(nl, link, &channels) ||
	    channels.combined_count >= cpus)
		return true;
	return invalid(
		why,
		"it takes frames from XDP only on %u of %ld CPUs; see \"ethtool -L %s combined\"",
		channels.combined_count, cpus, link->name);
}

bool driver_drops_stale_tunnels(struct netlink *nl, const struct link *link)
{
	static const char *const strict[] = { "ice", NULL };

	return driver_is(nl, link, strict);
}
