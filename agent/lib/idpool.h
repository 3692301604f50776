/* SPDX-License-Identifier: GPL-2.0 */
/* Small integers, handed out in rotation so that a freed one is not reused at once. */
#ifndef LIB_IDPOOL_H
#define LIB_IDPOOL_H

#include "lib/util.h"

struct idpool {
	uint64_t *taken;
	uint32_t first;
	uint32_t size;
	uint32_t used;
	uint32_t next;
	bool compact; /* do not rotate: always hand out the lowest free ID */
};

/* @first must be above 0, which stands for "none". On failure the pool is empty. */
bool idpool_init(struct idpool *pool, uint32_t first, uint32_t last);
void idpool_fini(struct idpool *pool);
uint32_t idpool_get(struct idpool *pool);
/*
 * Takes the given @id. False if it is already taken or outside the pool. Rotation continues
 * after the highest ID taken.
 */
bool idpool_take(struct idpool *pool, uint32_t id);
void idpool_put(struct idpool *pool, uint32_t id);
bool idpool_has(const struct idpool *pool, uint32_t id);
/* Returns the first ID after @id that is in use, or 0. */
uint32_t idpool_next(const struct idpool *pool, uint32_t id);

#define for_each_id(pool, id) \
	for (uint32_t id = idpool_next(pool, 0); id; (id) = idpool_next(pool, id))

#endif
