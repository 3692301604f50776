/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Neighbours to which eBPF sends ready-made frames. The kernel sees none of that
 * traffic and would let their entries age, so it is told to keep probing them.
 */
#ifndef DATAPLANE_RESOURCE_ADJACENCY_H
#define DATAPLANE_RESOURCE_ADJACENCY_H

#include "dataplane/resource/work.h"
#include "kernel/kernel.h"
#include "kernel/neighbor.h"
#include "lib/hash.h"

enum adjacency_state {
	ADJACENCY_UNKNOWN, /* the kernel is resolving it for the first time */
	ADJACENCY_KNOWN,
	ADJACENCY_FAILED,
};

struct adjacency {
	struct neighbor_key key;
	enum adjacency_state state;
	uint8_t mac[ETH_ALEN];
	unsigned int users;
	UT_hash_handle hh;
};

struct adjacency_table {
	struct kernel *kernel;
	struct work_queue *work; /* it gets WORK_NEIGHBORS when an adjacency changes */
	struct adjacency *by_key;
};

/* Points @ref, which holds a reference or NULL, at the adjacency of @key. */
bool adjacency_use(struct adjacency_table *table, struct adjacency **ref,
		   const struct neighbor_key *key, struct err *err);
/* Takes the neighbour to have the address @mac, until the kernel has resolved it. */
void adjacency_assume(struct adjacency *adj, const uint8_t *mac);
void adjacency_release(struct adjacency_table *table, struct adjacency **ref);
void adjacencies_note(struct adjacency_table *table, const struct nlmsghdr *event);
void adjacencies_probe(struct adjacency_table *table);
/*
 * XDP may send to any neighbour of its devices. This probes those that are stale now;
 * adjacencies_note() probes those that go stale later.
 */
void adjacencies_probe_stale(struct adjacency_table *table);

#endif
