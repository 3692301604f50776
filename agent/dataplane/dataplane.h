/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The data plane: the model's backend on a Linux kernel.
 *
 * Its job is to make the kernel match the model, and to write into the model how that
 * went. It has three layers, and each calls only those below it:
 *
 *   this folder   decides when to reconcile, and in which order
 *   sync/         has a reconciler for each kind of object
 *   resource/     has what the reconcilers share
 *
 * There are three ways in. An edit of the model calls its object's reconciler at once,
 * through the struct backend in dataplane.c. An event from the kernel reaches watch.c,
 * which schedules work for reconcile.c. And audit.c runs every reconciler, when somebody
 * has changed our objects or when takeover.c inherits them from an earlier agent.
 *
 * The daemon owns the one struct dataplane, which runs on the main thread.
 * docs/dataplane.md describes the objects that it puts into the kernel.
 */
#ifndef DATAPLANE_DATAPLANE_H
#define DATAPLANE_DATAPLANE_H

#include <event2/event.h>

#include "lib/store.h"
#include "policy/model.h"
#include "uapi/failover.h"

struct dataplane;
struct resources;

/* Gets hold of what an earlier agent left, and changes nothing yet. @store is optional. */
struct dataplane *dataplane_new(struct model *m, struct event_base *base, struct store *store,
				struct err *err);
/* Whether an earlier agent left programs in the kernel, which may be carrying traffic. */
bool dataplane_has_predecessor(const struct dataplane *dp);
/* Becomes the model's backend, keeps in the kernel what the model wants, and removes the rest. */
bool dataplane_start(struct dataplane *dp, struct err *err);
/* Whether the kernel still has the maps that belong to the saved state with @token. */
bool dataplane_token_lives(uint32_t token);
/* Frees the model's objects too, but leaves the kernel forwarding. */
void dataplane_free(struct dataplane *dp);

/* This is for the other files of the folder, and for tests. */
struct resources *dataplane_resources(struct dataplane *dp);
uint64_t dataplane_event_count(struct dataplane *dp, enum srpcc_event event);

/* The maps that the BFD thread shares with eBPF. The data plane fills in each peer's addresses. */
struct bfd_maps {
	struct srpcc_peer *peers;
	struct srpcc_liveness *liveness;
	int ring_fd; /* the ring buffer in which eBPF passes on packets that differ from the last */
};

struct bfd_maps dataplane_bfd_maps(const struct dataplane *dp);

#endif
