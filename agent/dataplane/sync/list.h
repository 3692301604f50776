/* SPDX-License-Identifier: GPL-2.0 */
/* Planning one segment list, and installing what it needs in the kernel. */
#ifndef DATAPLANE_SYNC_LIST_H
#define DATAPLANE_SYNC_LIST_H

#include "dataplane/sync/plan.h"

/* Works out what to impose for list @i, or why it is invalid. */
bool list_plan(struct resources *res, const struct path *path, uint32_t i, struct plan *plan,
	       struct err *err);
/* Returns the owner under which the list's counter and labels are allocated. */
uint64_t list_owner(const struct path *path, uint32_t i);
/* Gives the list its counter and its labels, and completes @plan->entry except for its bound. */
bool list_install(struct resources *res, const struct path *path, uint32_t i, struct plan *plan,
		  struct err *err);
/* Whether its first hop or its path MTU has changed since it was planned. */
bool list_is_stale(const struct list_state *list);
bool sync_list_works(struct model *m, const struct path_spec *spec, uint32_t i, struct err *why);
void sync_list_drop(struct model *m, struct list_state *list);
struct counter sync_list_counter(struct model *m, const struct list_state *list);

#endif
