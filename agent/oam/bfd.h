/* SPDX-License-Identifier: GPL-2.0 */
/* BFD in the main thread: gives the model's peers to the engine, and brings their state back. */
#ifndef OAM_BFD_H
#define OAM_BFD_H

#include "oam/bfd_engine.h"

struct bfd;

struct bfd *bfd_new(struct model *m, struct dataplane *dp, struct event_base *base,
		    struct err *err);
void bfd_free(struct bfd *bfd);
/* Why no session runs, or NULL. */
const char *bfd_fault(const struct bfd *bfd);
/* @counters has SRPCC_MAX_PEERS entries, by slot. */
void bfd_count(struct bfd *bfd, struct bfd_counters *counters);

#endif
