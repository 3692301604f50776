// SPDX-License-Identifier: GPL-2.0
/* The generic-netlink family of uapi/genl.h. */
#include "netlink.h"

#include <linux/ip.h>
#include <linux/ipv6.h>
#include <net/genetlink.h>
#include <net/ipv6.h>

#include "frame.h"

static struct genl_family family;

/* The policies of Linux 6.1 take these by pointers that are not const. */
static struct netlink_range_validation lease_range = { .max = SRPCC_MAX_LEASE_MS };
static struct netlink_range_validation ifindex_range = { .min = 1, .max = INT_MAX };

static const struct nla_policy lease_policy[] = {
	[SRPCC_A_LEASE_MS] = NLA_POLICY_FULL_RANGE(NLA_U32, &lease_range),
};

static const struct nla_policy del_policy[] = {
	[SRPCC_A_ID] = NLA_POLICY_MAX(NLA_U32, SRPCC_MAX_FRAMES - 1),
};

static const struct nla_policy set_policy[] = {
	[SRPCC_A_ID] = NLA_POLICY_MAX(NLA_U32, SRPCC_MAX_FRAMES - 1),
	[SRPCC_A_IFINDEX] = NLA_POLICY_FULL_RANGE(NLA_U32, &ifindex_range),
	[SRPCC_A_NEXTHOP] = NLA_POLICY_RANGE(NLA_BINARY, sizeof(__be32), sizeof(struct in6_addr)),
	[SRPCC_A_PACKET] = NLA_POLICY_RANGE(NLA_BINARY, sizeof(struct iphdr), SRPCC_MAX_PACKET),
	[SRPCC_A_MIN_INTERVAL_US] = NLA_POLICY_MIN(NLA_U32, SRPCC_MIN_INTERVAL_US),
	[SRPCC_A_MAX_INTERVAL_US] = NLA_POLICY_MIN(NLA_U32, SRPCC_MIN_INTERVAL_US),
};

static int refuse(struct genl_info *info, enum srpcc_attr attr, const char *why)
{
	info->extack->_msg = why;
	NL_SET_BAD_ATTR(info->extack, info->attrs[attr]);
	return -EINVAL;
}

/* Returns the packet's EtherType, or 0 if its IP header does not agree with its length. */
static __be16 protocol_of(const struct srpcc_frame_spec *spec)
{
	struct ipv6hdr ip6;
	struct iphdr ip;

	memcpy(&ip, spec->packet, sizeof(ip));
	memcpy(&ip6, spec->packet, sizeof(ip6));
	if (ip.version == 4 && ip.ihl >= 5 && ip.ihl * 4 <= spec->len &&
	    ntohs(ip.tot_len) == spec->len)
		return htons(ETH_P_IP);
	if (ip6.version == 6 && sizeof(ip6) + ntohs(ip6.payload_len) == spec->len)
		return htons(ETH_P_IPV6);
	return 0;
}

static int read_spec(struct genl_info *info, struct srpcc_frame_spec *spec)
{
	struct nlattr *const *attrs = info->attrs;

	for (int type = SRPCC_A_ID; type <= SRPCC_A_MAX_INTERVAL_US; type++)
		if (GENL_REQ_ATTR_CHECK(info, type))
			return -EINVAL;
	spec->ifindex = nla_get_u32(attrs[SRPCC_A_IFINDEX]);
	spec->min_interval_us = nla_get_u32(attrs[SRPCC_A_MIN_INTERVAL_US]);
	spec->max_interval_us = nla_get_u32(attrs[SRPCC_A_MAX_INTERVAL_US]);
	spec->nexthop_len =
		nla_memcpy(&spec->nexthop, attrs[SRPCC_A_NEXTHOP], sizeof(spec->nexthop));
	spec->len = nla_memcpy(spec->packet, attrs[SRPCC_A_PACKET], sizeof(spec->packet));
	spec->protocol = protocol_of(spec);

	if (spec->max_interval_us < spec->min_interval_us)
		return refuse(info, SRPCC_A_MAX_INTERVAL_US,
			      "The intervals are the wrong way round");
	if (!spec->protocol)
		return refuse(info, SRPCC_A_PACKET, "Not a whole IPv4 or IPv6 packet");
	if (spec->nexthop_len == sizeof(__be32))
		return 0;
	if (spec->nexthop_len != sizeof(struct in6_addr) || !ipv6_mod_enabled())
		return refuse(info, SRPCC_A_NEXTHOP, "Not an address of a family that is in use");
	return 0;
}

static bool device_exists(struct net *net, u32 ifindex)
{
	bool exists;

	rcu_read_lock();
	exists = dev_get_by_index_rcu(net, ifindex);
	rcu_read_unlock();
	return exists;
}

static int do_set(struct sk_buff *skb, struct genl_info *info)
{
	struct net *net = genl_info_net(info);
	struct srpcc_frame_spec spec;
	int err = read_spec(info, &spec);

	if (err)
		return err;
	if (!device_exists(net, spec.ifindex))
		return -ENODEV;
	return srpcc_frame_set(srpcc_table_of(net), nla_get_u32(info->attrs[SRPCC_A_ID]), &spec,
			       info->extack);
}

static int do_del(struct sk_buff *skb, struct genl_info *info)
{
	if (GENL_REQ_ATTR_CHECK(info, SRPCC_A_ID))
		return -EINVAL;
	return srpcc_frame_del(srpcc_table_of(genl_info_net(info)),
			       nla_get_u32(info->attrs[SRPCC_A_ID]));
}

static int do_lease(struct sk_buff *skb, struct genl_info *info)
{
	struct sk_buff *reply;
	void *head;
	u32 count;

	if (GENL_REQ_ATTR_CHECK(info, SRPCC_A_LEASE_MS))
		return -EINVAL;
	count = srpcc_table_lease(srpcc_table_of(genl_info_net(info)),
				  nla_get_u32(info->attrs[SRPCC_A_LEASE_MS]));

	reply = genlmsg_new(nla_total_size(sizeof(count)), GFP_KERNEL);
	if (!reply)
		return -ENOMEM;
	head = genlmsg_put_reply(reply, info, &family, 0, SRPCC_CMD_LEASE);
	if (!head || nla_put_u32(reply, SRPCC_A_COUNT, count)) {
		nlmsg_free(reply);
		return -EMSGSIZE;
	}
	genlmsg_end(reply, head);
	return genlmsg_reply(reply, info);
}

static bool put_frame(struct sk_buff *skb, const struct netlink_callback *cb, u32 id,
		      const struct srpcc_frame *frame)
{
	const struct srpcc_frame_spec *spec = &frame->spec;
	void *head = genlmsg_put(skb, NETLINK_CB(cb->skb).portid, cb->nlh->nlmsg_seq, &family,
				 NLM_F_MULTI, SRPCC_CMD_GET);

	if (!head)
		return false;
	if (nla_put_u32(skb, SRPCC_A_ID, id) || nla_put_u32(skb, SRPCC_A_IFINDEX, spec->ifindex) ||
	    nla_put(skb, SRPCC_A_NEXTHOP, spec->nexthop_len, &spec->nexthop) ||
	    nla_put(skb, SRPCC_A_PACKET, spec->len, spec->packet) ||
	    nla_put_u32(skb, SRPCC_A_MIN_INTERVAL_US, spec->min_interval_us) ||
	    nla_put_u32(skb, SRPCC_A_MAX_INTERVAL_US, spec->max_interval_us) ||
	    nla_put_u64_64bit(skb, SRPCC_A_SENT, atomic64_read(&frame->sent), SRPCC_A_PAD) ||
	    nla_put_u64_64bit(skb, SRPCC_A_FAILED, atomic64_read(&frame->failed), SRPCC_A_PAD)) {
		genlmsg_cancel(skb, head);
		return false;
	}
	genlmsg_end(skb, head);
	return true;
}

static int dump_frames(struct sk_buff *skb, struct netlink_callback *cb)
{
	struct srpcc_table *table = srpcc_table_of(sock_net(skb->sk));
	const struct srpcc_frame *frame;
	unsigned long id;

	mutex_lock(&table->lock);
	xa_for_each_start(&table->frames, id, frame, cb->args[0]) {
		if (!put_frame(skb, cb, id, frame))
			break;
		cb->args[0] = id + 1;
	}
	mutex_unlock(&table->lock);
	return skb->len;
}

/*
 * GENL_ADMIN_PERM keeps out the root of a user namespace, who could make any number of network
 * namespaces full of timers.
 */
static const struct genl_ops ops[] = {
	{
		.cmd = SRPCC_CMD_LEASE,
		.doit = do_lease,
		.policy = lease_policy,
		.maxattr = ARRAY_SIZE(lease_policy) - 1,
		.flags = GENL_ADMIN_PERM,
	},
	{
		.cmd = SRPCC_CMD_SET,
		.doit = do_set,
		.policy = set_policy,
		.maxattr = ARRAY_SIZE(set_policy) - 1,
		.flags = GENL_ADMIN_PERM,
	},
	{
		.cmd = SRPCC_CMD_DEL,
		.doit = do_del,
		.policy = del_policy,
		.maxattr = ARRAY_SIZE(del_policy) - 1,
		.flags = GENL_ADMIN_PERM,
	},
	{
		.cmd = SRPCC_CMD_GET,
		.dumpit = dump_frames,
		.flags = GENL_ADMIN_PERM,
	},
};

static struct genl_family family __ro_after_init = {
	.name = SRPCC_GENL_NAME,
	.version = SRPCC_GENL_VERSION,
	.netnsok = true,
	.parallel_ops = true,
	.module = THIS_MODULE,
	.ops = ops,
	.n_ops = ARRAY_SIZE(ops),
};

int __init srpcc_netlink_init(void)
{
	return genl_register_family(&family);
}

void srpcc_netlink_exit(void)
{
	genl_unregister_family(&family);
}
