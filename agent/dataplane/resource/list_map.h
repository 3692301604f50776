/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The eBPF map of segment lists.
 *
 * A policy's lists have consecutive keys. Its slot holds that range of keys in one
 * 64-bit word, which the SRPCC_RUN macros pack and unpack. A new path is written under
 * new keys, and takes effect with one store to that word.
 */
#ifndef DATAPLANE_RESOURCE_LIST_MAP_H
#define DATAPLANE_RESOURCE_LIST_MAP_H

#include "dataplane/resource/deferred.h"

struct list_map {
	struct programs *progs;
	struct deferred *deferred;
	uint32_t next_key;
	bool wrapped; /* the keys have come round, and the next may still be in use */
};

/* Returns the key after the last of @range. The lists of a secondary path are part of it. */
static inline uint32_t list_range_end(uint64_t range)
{
	return SRPCC_RUN_FIRST(range) + SRPCC_RUN_COUNT(range) + SRPCC_RUN_COPIES(range);
}

/* Goes on after the highest key that an earlier agent's policies use. */
void list_map_resume(struct list_map *map);
/* Writes @count lists under new keys, which begin at @*first. */
bool list_map_add(struct list_map *map, const struct srpcc_list *lists, uint32_t count,
		  uint32_t *first, struct err *err);
/* Deletes the lists of @range, once no packet can be using them. */
void list_map_free(struct list_map *map, uint64_t range);
/* Stores @range in a slot's @word, and frees the range that was there. */
void list_map_switch(struct list_map *map, __u64 *word, uint64_t range);

#endif
