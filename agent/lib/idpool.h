/* SPDX-License-Identifier: GPL-2.0 */
/* Small integers, handed out in rotation so that a freed one rests before its next use. */
#ifndef LIB_IDPOOL_H
#define LIB_IDPOOL_H

#include "lib/util.h"

struct idpool {
	uint64_t *taken;
	uint32_t first;
	uint32_t size;
	uint32_t used;
	uint32_t next;
	bool compact; /* no rotation: always the lowest free one */
};

/* @first is above 0, which stands for "none". On failure the pool is empty. */
bool idpool_init(struct idpool *pool, uint32_t first, uint32_t last);
void idpool_fini(struct idpool *pool);
uint32_t idpool_get(struct idpool *pool);
/* False if it is taken already, or not the pool's. Rotation goes on after the highest. */
bool idpool_take(struct idpool *pool, uint32_t id);
void idpool_put(struct idpool *pool, uint32_t id);
bool idpool_has(const struct idpool *pool, uint32_t id);
/* The first that is taken after @id, or 0. */
uint32_t idpool_next(const struct idpool *pool, uint32_t id);

#define for_each_id(pool, id) \
	for (uint32_t id = idpool_next(pool, 0); id; (id) = idpool_next(pool, id))

#endif
