// SPDX-License-Identifier: GPL-2.0
#include "kernel/link.h"

#include <netlink/route/addr.h>
#include <netlink/route/link.h>
#include <netlink/route/link/ipvlan.h>
#include <netlink/route/link/vlan.h>
#include <netlink/route/link/vrf.h>
#include <linux/if_arp.h>

bool links_open(struct links *links, struct err *err)
{
	int ret;

	links->socket = nl_socket_alloc();
	if (!links->socket)
		return no_memory(err);
	ret = nl_connect(links->socket, NETLINK_ROUTE);
	if (ret)
		return fail(err, ERR_KERNEL, "cannot open rtnetlink: %s", nl_geterror(ret));
	return true;
}

void links_close(struct links *links)
{
	nl_socket_free(links->socket);
	free(links->all);
}

void links_changed(struct links *links)
{
	links->current = false;
}

static void add_link(struct nl_object *object, void *arg)
{
	struct rtnl_link *from = (struct rtnl_link *)object;
	const struct nl_addr *mac = rtnl_link_get_addr(from);
	const unsigned int flags = rtnl_link_get_flags(from);
	struct links *links = arg;
	struct link *link = &links->all[links->count++];

	link->ifindex = rtnl_link_get_ifindex(from);
	snprintf(link->name, sizeof(link->name), "%s", rtnl_link_get_name(from));
	link->mtu = rtnl_link_get_mtu(from);
	link->master = rtnl_link_get_master(from);
	link->running = flags & IFF_UP && flags & IFF_LOWER_UP;
	link->loopback = flags & IFF_LOOPBACK;
	link->ethernet = rtnl_link_get_arptype(from) == ARPHRD_ETHER;
	if (mac && nl_addr_get_len(mac) == ETH_ALEN)
		memcpy(link->mac, nl_addr_get_binary_addr(mac), ETH_ALEN);
	if (rtnl_link_is_vlan(from) || rtnl_link_is_ipvlan(from))
		link->mac_owner = rtnl_link_get_link(from);
	if (rtnl_link_is_vrf(from))
		rtnl_link_vrf_get_tableid(from, &link->vrf_table);
}

const struct link *links_first(struct links *links)
{
	struct nl_cache *cache;
	struct link *all;

	if (links->current || rtnl_link_alloc_cache(links->socket, AF_UNSPEC, &cache))
		return links->all;
	all = calloc(nl_cache_nitems(cache), sizeof(*all));
	if (all) {
		free(links->all);
		*links = (struct links){ .socket = links->socket, .all = all, .current = true };
		nl_cache_foreach(cache, add_link, links);
	}
	nl_cache_free(cache);
	return links->all;
}

const struct link *link_by_index(struct links *links, uint32_t ifindex)
{
	const struct link *link;

	for_each_link(links, link)
		if (link->ifindex == ifindex)
			return link;
	return NULL;
}

const struct link *link_by_name(struct links *links, const char *name)
{
	const struct link *link;

	for_each_link(links, link)
		if (!strcmp(link->name, name))
			return link;
	return NULL;
}

void links_visit_networks(struct links *links, network_visitor *visit, void *arg)
{
	struct nl_cache *cache;

	if (rtnl_addr_alloc_cache(links->socket, &cache))
		return;
	for (struct nl_object *object = nl_cache_get_first(cache); object;
	     object = nl_cache_get_next(object)) {
		struct rtnl_addr *entry = (struct rtnl_addr *)object;
		const struct link *link = link_by_index(links, rtnl_addr_get_ifindex(entry));
		const struct nl_addr *local = rtnl_addr_get_local(entry);
		const uint32_t family = rtnl_addr_get_family(entry);

		if (link && local && nl_addr_get_len(local) == family_size(family))
			visit(arg, link, addr_make(family, nl_addr_get_binary_addr(local)),
			      rtnl_addr_get_prefixlen(entry));
	}
	nl_cache_free(cache);
}

struct address_visit {
	address_visitor *visit;
	void *arg;
};

static void visit_address(void *arg, const struct link *link, struct addr addr, uint32_t len)
{
	const struct address_visit *v = arg;

	v->visit(v->arg, link, addr);
}

void links_visit_addresses(struct links *links, address_visitor *visit, void *arg)
{
	links_visit_networks(links, visit_address, &(struct address_visit){ visit, arg });
}

struct address_query {
	const struct addr *addr;
	const struct link *found;
};

static void match_address(void *arg, const struct link *link, struct addr addr)
{
	struct address_query *query = arg;

	if (!query->found && addr_equal(&addr, query->addr))
		query->found = link;
}

const struct link *link_by_address(struct links *links, const struct addr *addr)
{
	struct address_query query = { addr };

	links_visit_addresses(links, match_address, &query);
	return query.found;
}

const struct link *link_by_vrf_table(struct links *links, uint32_t table)
{
	const struct link *link;

	for_each_link(links, link)
		if (link->vrf_table == table)
			return link;
	return NULL;
}

static bool change_link(struct netlink *nl, struct links *links, uint16_t type, uint32_t ifindex,
			struct err *err)
{
	struct ifinfomsg *link = mnl_nlmsg_get_payload(netlink_begin(nl, type, 0, sizeof(*link)));

	link->ifi_index = (int)ifindex;
	link->ifi_flags = link->ifi_change = type == RTM_SETLINK ? IFF_UP : 0;
	links_changed(links);
	return netlink_talk(nl, NULL, NULL, err);
}

bool link_set_up(struct netlink *nl, struct links *links, uint32_t ifindex, struct err *err)
{
	return change_link(nl, links, RTM_SETLINK, ifindex, err);
}

void link_delete(struct netlink *nl, struct links *links, uint32_t ifindex)
{
	struct err ignored;

	change_link(nl, links, RTM_DELLINK, ifindex, &ignored);
}
