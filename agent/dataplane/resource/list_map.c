// SPDX-License-Identifier: GPL-2.0
#include "dataplane/resource/list_map.h"

#include <bpf/bpf.h>

#include "kernel/map.h"

void list_map_resume(struct list_map *map)
{
	for (uint32_t i = 0; i < SRPCC_MAX_POLICIES; i++) {
		const struct srpcc_policy *slot = &map->progs->policies[i];

		map->next_key = MAX(map->next_key, list_range_end(slot->srv6));
		map->next_key = MAX(map->next_key, list_range_end(slot->mpls));
	}
	map->wrapped = map->next_key > UINT32_MAX / 2;
}

/* Returns the first of @count consecutive keys that are not in use. */
static uint32_t alloc_keys(struct list_map *map, uint32_t count)
{
	struct srpcc_list ignored;
	uint32_t unused = 0;

	while (map->wrapped && unused < count) {
		const uint32_t key = map->next_key + unused++;

		if (!bpf_map_lookup_elem(map->progs->lists, &key, &ignored)) {
			map->next_key = key + 1;
			unused = 0;
		}
	}
	map->wrapped |= map->next_key > UINT32_MAX - 4 * MAX_PATH_LISTS;
	map->next_key += count;
	return map->next_key - count;
}

static bool put(struct list_map *map, uint32_t key, const struct srpcc_list *list, struct err *err)
{
	if (map_put(map->progs->lists, &key, list, "segment lists", err))
		return true;
	/* The map may be full of lists that wait for their grace period. */
	if (!deferred_flush(map->deferred))
		return false;
	return map_put(map->progs->lists, &key, list, "segment lists", err);
}

bool list_map_add(struct list_map *map, const struct srpcc_list *lists, uint32_t count,
		  uint32_t *first, struct err *err)
{
	*first = alloc_keys(map, count);
	for (uint32_t i = 0; i < count; i++) {
		if (!put(map, *first + i, &lists[i], err)) {
			list_map_free(map, SRPCC_RUN(*first, i));
			return false;
		}
	}
	return true;
}

void list_map_free(struct list_map *map, uint64_t range)
{
	for (uint32_t key = SRPCC_RUN_FIRST(range); key != list_range_end(range); key++)
		deferred_free_list(map->deferred, key);
}

void list_map_switch(struct list_map *map, __u64 *word, uint64_t range)
{
	list_map_free(map, __atomic_exchange_n(word, range, __ATOMIC_RELEASE));
}
