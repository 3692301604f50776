// SPDX-License-Identifier: GPL-2.0
/*
 * srpcc.ko does the one thing that eBPF cannot: it originates packets on a
 * timer. The agent hands it BFD packets, which then keep going while the agent
 * is busy, stopped or restarting. It reads no packet that is received.
 */
#include <linux/module.h>
#include <net/genetlink.h>
#include <net/netns/generic.h>

#include "frame.h"
#include "netlink.h"

static unsigned int net_id __read_mostly;

struct srpcc_table *srpcc_table_of(const struct net *net)
{
	return net_generic(net, net_id);
}

static int __net_init srpcc_net_init(struct net *net)
{
	srpcc_table_init(srpcc_table_of(net), net);
	return 0;
}

static void __net_exit srpcc_net_exit(struct net *net)
{
	srpcc_table_fini(srpcc_table_of(net));
}

static struct pernet_operations net_ops = {
	.init = srpcc_net_init,
	.exit = srpcc_net_exit,
	.id = &net_id,
	.size = sizeof(struct srpcc_table),
};

static int __init srpcc_init(void)
{
	int err = register_pernet_subsys(&net_ops);

	if (err)
		return err;
	err = srpcc_netlink_init();
	if (err)
		unregister_pernet_subsys(&net_ops);
	return err;
}

/* Unregister the family first, so an agent that notices takes over before the timers stop. */
static void __exit srpcc_exit(void)
{
	srpcc_netlink_exit();
	unregister_pernet_subsys(&net_ops);
}

module_init(srpcc_init);
module_exit(srpcc_exit);
MODULE_LICENSE("GPL");
MODULE_DESCRIPTION("Periodic frames for srpcc's BFD");
MODULE_ALIAS_GENL_FAMILY(SRPCC_GENL_NAME);
