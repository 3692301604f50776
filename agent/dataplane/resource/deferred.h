/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Deferred removal. The kernel reuses a deleted hash element at once, even while a
 * program reads it. So nothing is deleted until an RCU grace period after it was last
 * reachable. Removals are gathered for a second, so that many share one grace period.
 */
#ifndef DATAPLANE_RESOURCE_DEFERRED_H
#define DATAPLANE_RESOURCE_DEFERRED_H

#include "dataplane/resource/id.h"
#include "kernel/kernel.h"

struct deferred {
	struct kernel *kernel;
	struct id_table *ids;
	struct evbuffer *queue;
	struct event *timer;
};

bool deferred_init(struct deferred *deferred, struct event_base *base);
void deferred_fini(struct deferred *deferred);
/* Frees the number, and the map entry or the counter that goes with it. */
void deferred_free_id(struct deferred *deferred, enum id_kind kind, uint32_t id);
/* Frees a number of the kind ID_LABEL, and deletes the route of its @label. */
void deferred_free_label(struct deferred *deferred, uint32_t id, uint32_t label);
/* Deletes an entry of the map of segment lists. */
void deferred_free_list(struct deferred *deferred, uint32_t key);
/* Waits for a grace period and removes all that is queued. False if nothing was. */
bool deferred_flush(struct deferred *deferred);

#endif
