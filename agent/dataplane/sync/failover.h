/* SPDX-License-Identifier: GPL-2.0 */
/* Reconciling a failover: its map entry and, at a source, the nexthop that its prefixes share. */
#ifndef DATAPLANE_SYNC_FAILOVER_H
#define DATAPLANE_SYNC_FAILOVER_H

#include "dataplane/resource/resource.h"
#include "policy/failover.h"

bool sync_failover(struct model *m, struct failover *f, struct err *err);
void sync_failover_drop(struct model *m, struct failover *f);
uint32_t sync_failover_slot(const struct failover *f);
struct counter sync_failover_counter(struct model *m, const struct failover *f, enum side side);

#endif
