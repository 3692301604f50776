/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Neighbours to which eBPF sends ready-made frames. The kernel sees none of
 * that traffic, so it is told to keep probing them.
 */
#ifndef DATAPLANE_RESOURCE_ADJACENCY_H
#define DATAPLANE_RESOURCE_ADJACENCY_H

#include "dataplane/internal.h"

struct adjacency_key {
	uint32_t ifindex;
	struct addr addr;
};

enum adjacency_state {
	ADJACENCY_UNKNOWN, /* it is being asked for the first time */
	ADJACENCY_KNOWN,
	ADJACENCY_FAILED,
};

struct adjacency {
	struct adjacency_key key;
	enum adjacency_state state;
	uint8_t mac[ETH_ALEN];
	unsigned int users;
	UT_hash_handle hh;
};

/* Points @ref, which holds a reference or NULL, at the adjacency of @key. */
bool adjacency_use(struct dataplane *dp, struct adjacency **ref, const struct adjacency_key *key,
		   struct err *err);
/* Until the kernel knows. */
void adjacency_assume(struct adjacency *adj, const uint8_t *mac);
void adjacency_release(struct dataplane *dp, struct adjacency **ref);
/* Each schedules WORK_NEIGHBORS if one has changed. */
void adjacencies_note(struct dataplane *dp, const struct nlmsghdr *event);
void adjacencies_probe(struct dataplane *dp);
/* XDP may send to any neighbour of its devices. Events tell of those that go stale from now on. */
void adjacencies_rouse(struct dataplane *dp);

#endif
