/* SPDX-License-Identifier: GPL-2.0 */
/*
 * oam/ finds out whether routers and paths work, and tells the model. BFD watches routers,
 * and STAMP (stamp.h) probes segment lists.
 *
 * The agent owns one struct bfd, which is BFD's end in the main thread. It hands the model's
 * peers and their signals to the engine, and brings each session's status back. The engine
 * (bfd_engine.h) is a thread with a runner for each session. A runner (bfd_runner.h) ties
 * RFC 5880's state machine (bfd_session.h) to the maps in which eBPF receives, and to the
 * stream of packets that the agent or the module sends (bfd_tx.h).
 */
#ifndef OAM_BFD_H
#define OAM_BFD_H

#include "oam/bfd_engine.h"

struct bfd;

struct bfd *bfd_new(struct model *m, struct dataplane *dp, struct event_base *base,
		    struct err *err);
void bfd_free(struct bfd *bfd);
/* Returns why no session runs, or NULL. */
const char *bfd_fault(const struct bfd *bfd);
/* Fills in @counters, which has SRPCC_MAX_PEERS entries, by slot. */
void bfd_count(struct bfd *bfd, struct bfd_counters *counters);

#endif
