/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The reconciler: the model's backend on a Linux kernel.
 *
 * It runs when the model is edited and when the kernel reports a change of
 * route or link. Either way it works out what the kernel should hold, writes
 * only what differs, and records the outcome in the model. docs/dataplane.md
 * describes the kernel objects.
 */
#ifndef DATAPLANE_DATAPLANE_H
#define DATAPLANE_DATAPLANE_H

#include <event2/event.h>

#include "lib/store.h"
#include "policy/model.h"
#include "uapi/failover.h"

struct dataplane;

/* Gets hold of what an earlier agent left, and changes nothing yet. @store is optional. */
struct dataplane *dataplane_new(struct model *m, struct event_base *base, struct store *store,
				struct err *err);
bool dataplane_has_predecessor(const struct dataplane *dp);
/* Becomes the backend of the model, keeps what that wants in the kernel, and removes the rest. */
bool dataplane_start(struct dataplane *dp, struct err *err);
/* Whether the kernel still has the objects of a saved state with that token. */
bool dataplane_token_lives(uint32_t token);
/* Frees the model's objects too, but leaves the kernel forwarding. */
void dataplane_free(struct dataplane *dp);

uint64_t dataplane_event_count(struct dataplane *dp, enum srpcc_event event);

/* For whatever runs BFD, in any thread. The reconciler fills in each peer's addresses. */
struct bfd_maps {
	struct srpcc_peer *peers;
	int ring_fd; /* the ring buffer in which eBPF passes on packets that differ from the last */
};

struct bfd_maps dataplane_bfd_maps(const struct dataplane *dp);

#endif
