/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The counters of policies, segment lists and failovers.
 *
 * After every new element of a per-CPU map, the kernel refills its reserve by an
 * interrupt. In a virtual machine that is a third of what a path costs. So during a
 * burst, a thread makes the next counters ahead of time. Nothing depends on that thread.
 */
#ifndef DATAPLANE_RESOURCE_COUNTER_H
#define DATAPLANE_RESOURCE_COUNTER_H

#include <pthread.h>

#include "dataplane/resource/id.h"
#include "kernel/programs.h"
#include "sr/counter.h"

/* What the thread reads. It does not change while the thread runs. */
struct counter_batch {
	int map;
	size_t ncpus;
	struct idpool pools[2]; /* copies of the pools of policies and of lists */
};

struct counters {
	struct programs *progs;
	struct id_table *ids;
	bool no_thread; /* set during a take-over, when the counters exist already */
	uint32_t burst; /* the number of counters in the current burst */
	uint64_t last_ms;
	bool running;
	pthread_t thread;
	struct counter_batch batch;
};

/* Unless @*id is set already, allocates a number there, and creates the counter with that key. */
bool counter_alloc(struct counters *counters, enum id_kind kind, uint64_t owner, uint32_t *id,
		   struct err *err);
/* Creates the counter of the number @id, and returns @id. On failure it frees @id, and returns 0. */
uint32_t counter_create(struct counters *counters, enum id_kind kind, uint32_t id, struct err *err);
struct counter counter_read(struct counters *counters, uint32_t id);
void counters_fini(struct counters *counters);

#endif
