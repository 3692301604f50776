/* SPDX-License-Identifier: GPL-2.0 */
/* An SRv6 list's first hop, and the header that goes on its packets. */
#ifndef DATAPLANE_SYNC_SRV6_H
#define DATAPLANE_SYNC_SRV6_H

#include "dataplane/sync/plan.h"

/* Takes @plan->resolved and fills in the rest of @plan, or says why the list is invalid. */
bool srv6_plan(struct resources *res, const struct path_spec *spec, const struct seglist *list,
	       struct list_data *data, struct plan *plan, struct err *err);

#endif
