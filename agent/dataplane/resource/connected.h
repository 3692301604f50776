/* SPDX-License-Identifier: GPL-2.0 */
/* The networks of this node's links. No BGP route may take their traffic away. */
#ifndef DATAPLANE_RESOURCE_CONNECTED_H
#define DATAPLANE_RESOURCE_CONNECTED_H

#include "kernel/link.h"

struct connected_network;

struct connected {
	struct connected_network *networks; /* sorted */
	size_t count;
	uint64_t digest;
	bool known; /* they are read only once somebody has asked */
};

bool connected_has(struct connected *c, struct links *links, const struct prefix *prefix,
		   uint32_t table);
/* Returns whether they have changed since the last question. */
bool connected_refresh(struct connected *c, struct links *links);
void connected_fini(struct connected *c);

#endif
