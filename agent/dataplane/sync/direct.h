/* SPDX-License-Identifier: GPL-2.0 */
/* Keeping this node's own packets to its PCEs out of the policies, by the guards of hop.h. */
#ifndef DATAPLANE_SYNC_DIRECT_H
#define DATAPLANE_SYNC_DIRECT_H

#include "dataplane/resource/resource.h"
#include "policy/direct.h"

void sync_direct(struct model *m, struct direct *direct);
void sync_directs(struct resources *res);
void sync_direct_drop(struct model *m, struct direct *direct);

#endif
