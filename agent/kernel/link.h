/* SPDX-License-Identifier: GPL-2.0 */
/* Network devices. */
#ifndef KERNEL_LINK_H
#define KERNEL_LINK_H

#include <linux/if_ether.h>

#include "kernel/netlink.h"
#include "lib/addr.h"

#define LINK_NAME_SIZE 16
#define LOOPBACK_IFINDEX 1

struct link {
	uint32_t ifindex;
	char name[LINK_NAME_SIZE];
	uint32_t mtu;
	bool running; /* up, with carrier */
	bool loopback;
	bool ethernet;
	uint8_t mac[ETH_ALEN];
	uint32_t master; /* its bridge, bond or VRF, or 0 */
	uint32_t mac_owner; /* the parent of a VLAN or ipvlan, or 0 */
	uint32_t vrf_table; /* 0 unless it is a VRF */
};

struct nl_sock;

/* A cache of all devices. It is read again on first use after links_changed(). */
struct links {
	struct nl_sock *socket;
	struct link *all;
	size_t count;
	bool current;
};

bool links_open(struct links *links, struct err *err);
void links_close(struct links *links);
void links_changed(struct links *links);
const struct link *links_first(struct links *links);

/* The results last until the next links_changed(). */
#define for_each_link(links, link)                                                          \
	for ((link) = links_first(links); (link) && (link) < (links)->all + (links)->count; \
	     (link)++)

const struct link *link_by_index(struct links *links, uint32_t ifindex);
const struct link *link_by_name(struct links *links, const char *name);
const struct link *link_by_address(struct links *links, const struct addr *addr);
const struct link *link_by_vrf_table(struct links *links, uint32_t table);

bool link_set_up(struct netlink *nl, struct links *links, uint32_t ifindex, struct err *err);
void link_delete(struct netlink *nl, struct links *links, uint32_t ifindex);

typedef void address_visitor(void *arg, const struct link *link, struct addr addr);
typedef void network_visitor(void *arg, const struct link *link, struct addr addr, uint32_t len);

void links_visit_addresses(struct links *links, address_visitor *visit, void *arg);
void links_visit_networks(struct links *links, network_visitor *visit, void *arg);

#endif
