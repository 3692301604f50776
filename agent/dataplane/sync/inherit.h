/* SPDX-License-Identifier: GPL-2.0 */
/* Giving a policy the slot and the counters that it had under an earlier agent. */
#ifndef DATAPLANE_SYNC_INHERIT_H
#define DATAPLANE_SYNC_INHERIT_H

#include "dataplane/resource/resource.h"
#include "policy/path.h"

/* A policy and its lists keep their counters even while they are down. */
void sync_policy_inherit(struct resources *res, struct policy *policy);

#endif
