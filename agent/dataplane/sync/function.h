/* SPDX-License-Identifier: GPL-2.0 */
/* Reconciling a service function: its map entry, and the filter on the link by which it sends back. */
#ifndef DATAPLANE_SYNC_FUNCTION_H
#define DATAPLANE_SYNC_FUNCTION_H

#include "dataplane/resource/resource.h"
#include "policy/function.h"

bool sync_function(struct model *m, struct function *f, struct err *err);
void sync_function_drop(struct model *m, struct function *f);
/* Points a static proxy at its policy, which may have come up or gone down. */
void sync_function_follow_policy(struct resources *res, const struct function *f);
uint32_t sync_function_slot(const struct function *f);
struct counter sync_function_counter(struct model *m, const struct function *f,
				     enum function_counter which);
bool sync_function_is_shared(struct model *m, const struct function *f);
struct seglist sync_function_cached_list(struct model *m, const struct function *f,
					 struct segment *buf);

#endif
