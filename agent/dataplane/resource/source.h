/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The source address of this node's own packets to a steered prefix.
 *
 * The anchor has no address, so the kernel would take that of any link. A steering route
 * therefore names the address that the route which it hides would give. Following a hidden
 * route costs a lookup on every link, so only so many are followed. Further prefixes take
 * the address of another prefix of their policy.
 */
#ifndef DATAPLANE_RESOURCE_SOURCE_H
#define DATAPLANE_RESOURCE_SOURCE_H

#include "dataplane/resource/hop.h"

#define MAX_FOLLOWED_PREFIXES 32

struct followed_prefix {
	void *user;
	void *group; /* of the users that may share an address */
	uint32_t len;
	struct hop *hop;
};

struct sources {
	struct hop_table *hops;
	bool given; /* some route may have such an address */
	size_t count;
	struct followed_prefix followed[MAX_FOLLOWED_PREFIXES];
};

/* Returns the source address for @prefix, or AF_UNSPEC if the node had no route to it. */
struct addr source_for(struct sources *sources, void *user, void *group,
		       const struct prefix *prefix);
void source_release(struct sources *sources, const void *user);

#endif
