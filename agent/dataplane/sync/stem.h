/* SPDX-License-Identifier: GPL-2.0 */
/* The headers of an SRv6 list that lack only a service SID, which eBPF adds to each packet. */
#ifndef DATAPLANE_SYNC_STEM_H
#define DATAPLANE_SYNC_STEM_H

#include "dataplane/sync/plan.h"

/* What the agent keeps of the stems of a policy's lists, as a linked list. */
struct stems;

/* Writes the stems of an installed list to the map, and adds them to @all. */
bool stems_install(struct resources *res, const struct path_spec *spec, const struct plan *plan,
		   struct stems **all, struct err *err);
void stems_free(struct stems *all);
/* Returns the MTU that the lists leave to @service. Sets @loses_psid if one does that. */
uint32_t stems_measure(const struct stems *all, const struct in6_addr *service, bool *loses_psid);

#endif
