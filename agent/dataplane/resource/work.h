/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The work queue. Anything in the data plane may note that some objects need another
 * look, or that the kernel needs an audit. The event loop then calls the owner of the
 * queue, once for all that has been noted.
 */
#ifndef DATAPLANE_RESOURCE_WORK_H
#define DATAPLANE_RESOURCE_WORK_H

#include <event2/event.h>

#include "lib/util.h"

/* What is to be reconciled again. */
enum work {
	WORK_MARKED_HOPS = 0, /* every run follows the first hops that are marked as stale */
	WORK_IFACES = BIT(0),
	WORK_SIDS = BIT(1),
	WORK_HOPS = BIT(2),
	WORK_POLICIES = BIT(3),
	WORK_ADJACENCIES =
		BIT(4), /* the SIDs that have a next hop, or a prefix that an address may be in */
	WORK_STEERS = BIT(5),
	WORK_LISTENERS = BIT(6), /* the devices on which BFD is received */
	WORK_NEIGHBORS = BIT(7), /* the objects that have a MAC address in a map */
	WORK_HOOKS = BIT(8),
	WORK_PATH_MTUS = BIT(9),
	WORK_ALL = BIT(10) - 1,
};

struct work_queue;

struct work_ops {
	void (*reconcile)(struct work_queue *queue, unsigned int work);
	/* An audit that returns false is tried again. */
	bool (*audit)(struct work_queue *queue);
};

struct work_queue {
	const struct work_ops *ops;
	unsigned int pending; /* bits of enum work */
	struct event *worker;
	struct event *audit_timer;
	uint64_t audit_after_ms;
};

bool work_init(struct work_queue *queue, struct event_base *base, const struct work_ops *ops);
void work_fini(struct work_queue *queue);
void work_schedule(struct work_queue *queue, unsigned int work);
/* Asks for an audit, as soon as the limit on their rate allows one. */
void work_audit_soon(struct work_queue *queue);
/* Asks for another audit in a second. */
void work_audit_later(struct work_queue *queue);

#endif
