// SPDX-License-Identifier: GPL-2.0
/*
 * The counters of policies, lists and failovers.
 *
 * The kernel refills its reserve for a per-CPU map after every new element, by an
 * interrupt. In a virtual machine that is a third of what a path costs. So in a burst
 * a thread makes the next counters ahead of time. Nothing depends on it having done so.
 */
#include "dataplane/internal.h"

#include <bpf/bpf.h>

#include "lib/log.h"

#define BURST 1024 /* counters, each within BURST_GAP_MS of the last */
#define BURST_GAP_MS 10

static void *make_ahead(void *arg)
{
	const struct counter_maker *maker = arg;
	struct srpcc_counter *zeros = calloc(maker->ncpus, sizeof(*zeros));

	for (uint32_t i = 0; zeros && i < 2 * BURST; i++) {
		const struct idpool *pool = &maker->pools[i % 2];
		const uint32_t key = pool->first + (pool->next + i / 2) % pool->size;

		bpf_map_update_elem(maker->map, &key, zeros, BPF_NOEXIST);
	}
	free(zeros);
	return NULL;
}

static void note_new_counter(struct dataplane *dp)
{
	struct counter_maker *maker = &dp->counter_maker;
	const uint64_t now = monotonic_ms();

	maker->burst = now - maker->last_ms <= BURST_GAP_MS ? maker->burst + 1 : 1;
	maker->last_ms = now;
	if (maker->burst % BURST || dp->adopting ||
	    (maker->running && pthread_tryjoin_np(maker->thread, NULL)))
		return;
	maker->pools[0] = dp->claims.pools[ID_POLICY];
	maker->pools[1] = dp->claims.pools[ID_COUNTER];
	maker->map = dp->progs.counters;
	maker->ncpus = dp->progs.ncpus;
	maker->running = !pthread_create(&maker->thread, NULL, make_ahead, maker);
}

void counters_fini(struct dataplane *dp)
{
	if (dp->counter_maker.running)
		pthread_join(dp->counter_maker.thread, NULL);
}

uint32_t with_counter(struct dataplane *dp, enum id_kind kind, uint32_t id, struct err *err)
{
	if (!id || counter_create(&dp->progs, dp->progs.counters, &id, err))
		return id;
	give_id(dp, kind, id);
	return 0;
}

bool need_counter(struct dataplane *dp, enum id_kind kind, uint64_t owner, uint32_t *id,
		  struct err *err)
{
	if (*id)
		return true;
	*id = with_counter(dp, kind, take_id(dp, kind, owner, err), err);
	note_new_counter(dp);
	return *id;
}
