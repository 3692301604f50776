/* SPDX-License-Identifier: GPL-2.0 */
/* The way that a packet would take, as the kernel's rules, routes and maps now have it. */
#ifndef DATAPLANE_TRACE_H
#define DATAPLANE_TRACE_H

#include "dataplane/dataplane.h"
#include "policy/steer.h"

struct trace {
	bool routed;
	bool colored; /* the route is that of a coloured BGP prefix */
	struct prefix prefix; /* of the route */
	uint32_t table;
	char dev[IF_NAMESIZE];
	struct addr via;
	const struct policy *policy; /* the policy that the route leads to, if any */
	const struct service *service; /* of that policy, if any */
	const struct failover *failover; /* the failover that it leads to, if any */
	const struct list_state *list; /* if enough is known of the flow */
};

/*
 * Traces a packet to the address of @packet->prefix, which has the first value of each
 * selector. If there is no route, @err has the kernel's message.
 */
bool dataplane_trace(struct dataplane *dp, const struct traffic *packet, struct trace *trace,
		     struct err *err);

#endif
