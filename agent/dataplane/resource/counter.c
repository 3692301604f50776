// SPDX-License-Identifier: GPL-2.0
#include "dataplane/resource/counter.h"

#include <stdlib.h>

#include <bpf/bpf.h>

#include "kernel/map.h"
#include "lib/log.h"

#define BURST 1024 /* counters, each within BURST_GAP_MS of the last */
#define BURST_GAP_MS 10

static void *preallocate(void *arg)
{
	const struct counter_batch *batch = arg;
	struct srpcc_counter *zeros = calloc(batch->ncpus, sizeof(*zeros));

	for (uint32_t i = 0; zeros && i < 2 * BURST; i++) {
		const struct idpool *pool = &batch->pools[i % 2];
		const uint32_t key = pool->first + (pool->next + i / 2) % pool->size;

		bpf_map_update_elem(batch->map, &key, zeros, BPF_NOEXIST);
	}
	free(zeros);
	return NULL;
}

static void note_new_counter(struct counters *counters)
{
	struct counter_batch *batch = &counters->batch;
	const uint64_t now = monotonic_ms();

	counters->burst = now - counters->last_ms <= BURST_GAP_MS ? counters->burst + 1 : 1;
	counters->last_ms = now;
	if (counters->burst % BURST || counters->no_thread)
		return;
	if (counters->running && pthread_tryjoin_np(counters->thread, NULL))
		return;
	batch->pools[0] = counters->ids->pools[ID_POLICY];
	batch->pools[1] = counters->ids->pools[ID_COUNTER];
	batch->map = counters->progs->counters;
	batch->ncpus = counters->progs->ncpus;
	counters->running = !pthread_create(&counters->thread, NULL, preallocate, batch);
}

void counters_fini(struct counters *counters)
{
	if (counters->running)
		pthread_join(counters->thread, NULL);
}

uint32_t counter_create(struct counters *counters, enum id_kind kind, uint32_t id, struct err *err)
{
	if (!id)
		return 0;
	if (map_counter_create(counters->progs, counters->progs->counters, &id, err))
		return id;
	id_free(counters->ids, kind, id);
	return 0;
}

bool counter_alloc(struct counters *counters, enum id_kind kind, uint64_t owner, uint32_t *id,
		   struct err *err)
{
	if (*id)
		return true;
	*id = id_alloc(counters->ids, kind, owner, err);
	*id = counter_create(counters, kind, *id, err);
	note_new_counter(counters);
	return *id;
}

struct counter counter_read(struct counters *counters, uint32_t id)
{
	return map_counter_read(counters->progs, counters->progs->counters, &id);
}
