/* SPDX-License-Identifier: GPL-2.0 */
/* An SR-MPLS list's next hops and label stacks (RFC 8660), and the routes that push them. */
#ifndef DATAPLANE_SYNC_MPLS_H
#define DATAPLANE_SYNC_MPLS_H

#include "dataplane/sync/plan.h"

/* Takes @plan->resolved and fills in the rest of @plan, or says why the list is invalid. */
bool mpls_plan(struct resources *res, const struct path_spec *spec, const struct seglist *list,
	       struct list_data *data, struct plan *plan, struct err *err);
/* Writes the routes of the list's local labels, and completes @plan->entry. */
bool mpls_install(struct resources *res, enum enlp enlp, uint64_t owner, struct list_data *data,
		  struct plan *plan, struct err *err);
void mpls_release(struct resources *res, struct list_data *data);

#endif
