/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Gateways, by which a route tells eBPF what to do with a packet.
 *
 * A gateway is a link-local address on the anchor, and a permanent neighbour. Its MAC
 * address holds a job and the number of an object. The program on the anchor reads both
 * from the frame.
 */
#ifndef DATAPLANE_RESOURCE_GATEWAY_H
#define DATAPLANE_RESOURCE_GATEWAY_H

#include "kernel/netlink.h"
#include "sr/segment.h"
#include "uapi/maps.h"

struct gateway {
	uint32_t ifindex; /* of the anchor, or of one of its branches */
	enum srpcc_job job;
	uint32_t number;
	bool labelled; /* its nexthop pushes a label, which eBPF replaces */
	struct sid service; /* a label that goes under that one; optional */
};

struct addr gateway_address(enum srpcc_job job, uint32_t number);
/* The addresses of our own devices have the same form, with a value that is no job. */
struct addr gateway_mac(uint8_t job, uint32_t number);
bool gateway_add(struct netlink *nl, const struct gateway *gateway, struct err *err);
void gateway_delete(struct netlink *nl, const struct gateway *gateway);
/* Writes a nexthop object that leads to @gateway. With @exists it replaces the one that has @id. */
bool gateway_set_nexthop(struct netlink *nl, const struct gateway *gateway, uint32_t id,
			 bool exists, struct err *err);
/* Adds the gateway and its nexthop, or neither. */
bool gateway_add_with_nexthop(struct netlink *nl, const struct gateway *gateway, uint32_t id,
			      struct err *err);

#endif
