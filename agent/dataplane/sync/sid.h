/* SPDX-License-Identifier: GPL-2.0 */
/* Reconciling a local SID: an endpoint, a Path Segment or a binding SID, of either data plane. */
#ifndef DATAPLANE_SYNC_SID_H
#define DATAPLANE_SYNC_SID_H

#include "dataplane/resource/resource.h"
#include "policy/local.h"

bool sync_sid(struct model *m, struct local_sid *sid, struct err *err);
void sync_sid_drop(struct model *m, struct local_sid *sid);
bool sync_sid_has_plain_entry(const struct local_sid *sid);
struct counter sync_sid_counter(struct model *m, const struct local_sid *sid);
/* Returns the next hop that leads from the label of a local function into eBPF. */
struct nexthop sync_sid_function_nexthop(const struct resources *res, const struct local_sid *sid);

#endif
