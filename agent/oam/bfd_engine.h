/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The BFD engine: all sessions, run by a thread of their own so that no amount
 * of work in the agent delays a packet.
 *
 * eBPF receives. It moves the deadline in the peer's map entry with each packet,
 * and passes on only the packets that say something new. The thread follows that
 * deadline, runs the state machine, and sends whatever the module does not. It
 * touches neither the model nor the log.
 *
 * The functions here are for the main thread. They take the one lock that the
 * thread holds whenever it is not asleep.
 */
#ifndef OAM_BFD_ENGINE_H
#define OAM_BFD_ENGINE_H

#include "dataplane/dataplane.h"
#include "policy/peer.h"

struct bfd_engine;

struct bfd_counters {
	uint64_t received;
	uint64_t discarded;
	uint64_t sent; /* by the agent */
	uint64_t sent_by_module; /* since it last took over */
};

/* @changed is an eventfd, which the engine writes when any status has changed. */
struct bfd_engine *bfd_engine_new(struct bfd_maps maps, int changed, struct err *err);
/* Sessions that the module sends for go on. The others say AdminDown. */
void bfd_engine_free(struct bfd_engine *e);

/* Follows the node's lease and grace period. */
void bfd_engine_set_node(struct bfd_engine *e, const struct node *node);
/* Starts the session, or follows a change in its spec, route or signal. */
void bfd_engine_set(struct bfd_engine *e, const struct peer *peer);
/* Stops the packets of an earlier agent's sessions that have not been set. */
void bfd_engine_sweep(struct bfd_engine *e);
void bfd_engine_del(struct bfd_engine *e, const struct peer *peer);
struct peer_status bfd_engine_status(struct bfd_engine *e, const struct peer *peer);
/* @counters has SRPCC_MAX_PEERS entries, by slot. */
void bfd_engine_count(struct bfd_engine *e, struct bfd_counters *counters);

#endif
