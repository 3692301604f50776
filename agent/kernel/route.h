/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's routes: looking them up, and writing ours. */
#ifndef KERNEL_ROUTE_H
#define KERNEL_ROUTE_H

#include "kernel/netlink.h"
#include "lib/addr.h"

/* Marks every route, nexthop, neighbour and rule of ours. */
#define RTPROT_SRPCC 212

/*
 * The routes that steer BGP's prefixes have this instead, and are known by their nexthops. It is
 * the one protocol that FRR 10.3 does not answer by taking its own route out of the kernel.
 */
#define RTPROT_COLORED RTPROT_REDIRECT

#define MAX_NEXTHOPS 16
#define MAX_ROUTE_LABELS 30 /* the kernel's limit */

struct label_stack {
	uint32_t count;
	uint32_t labels[MAX_ROUTE_LABELS]; /* outermost first */
};

struct nexthop {
	uint32_t ifindex;
	uint32_t weight; /* the weight minus one, as the kernel has it */
	bool onlink;
	struct addr gateway; /* AF_UNSPEC on a connected route; AF_PACKET for a MAC address */
	struct label_stack out; /* of an MPLS route */
};

struct route {
	uint8_t type;
	uint8_t protocol;
	uint8_t prefix_len;
	uint32_t metric;
	uint32_t mtu;
	uint32_t total; /* of its next hops, among which the kernel may spread the flows */
	uint32_t count; /* of the next hops that are not dead */
	struct nexthop nexthops[MAX_NEXTHOPS];
};

/*
 * Looks up @dst or, with @ifindex, the best route to it through that device. @source is
 * optional.
 */
bool route_lookup(struct netlink *nl, const struct addr *dst, uint32_t ifindex, uint32_t mark,
		  struct route *route, struct addr *source);
bool route_lookup_label(struct netlink *nl, uint32_t label, struct route *route);
void route_read(const struct nlmsghdr *msg, struct route *route);
/* Like route_read(), but asks for what a nexthop object holds, and gives any preferred @source. */
void route_read_event(struct netlink *nl, const struct nlmsghdr *msg, struct route *route,
		      struct addr *source);
/* Reads the destination and the table of a route message. False for an MPLS route. */
bool route_event_prefix(const struct nlmsghdr *msg, struct prefix *prefix, uint32_t *table);

/* These start a request of ours, for the caller to add to and send. */
struct nlmsghdr *route_begin(struct netlink *nl, uint16_t type, uint16_t flags,
			     const struct prefix *prefix, uint32_t table, uint32_t metric);
struct nlmsghdr *route_begin_label(struct netlink *nl, uint16_t type, uint16_t flags,
				   uint32_t label);
void route_put_nexthops(struct nlmsghdr *msg, const struct nexthop *nexthops, uint32_t count);
void route_put_metrics(struct nlmsghdr *msg, uint32_t mtu, uint32_t advmss);
void route_put_labels(struct nlmsghdr *msg, uint16_t type, const struct label_stack *stack);

/*
 * Deletes the route of @label only if it is still ours: the kernel would delete it whoever
 * owned it.
 */
void route_delete_label(struct netlink *nl, uint32_t label);

#endif
