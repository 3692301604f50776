/* SPDX-License-Identifier: GPL-2.0 */
/* An SRv6 list's first hop, and the header that goes on its packets. */
#ifndef DATAPLANE_SYNC_SRV6_H
#define DATAPLANE_SYNC_SRV6_H

#include "dataplane/sync/plan.h"

/* Takes @plan->resolved and fills in the rest of @plan, or says why the list is invalid. */
bool srv6_plan(struct resources *res, const struct path_spec *spec, const struct seglist *list,
	       struct list_data *data, struct plan *plan, struct err *err);
/* Builds the outer header (RFC 8754 section 4.1). eBPF fills in what depends on the packet. */
void srv6_build_header(const struct node *node, const struct addr *source, bool reduced,
		       const struct wire_list *wire, const struct sid *psid,
		       struct srpcc_list *entry);

#endif
