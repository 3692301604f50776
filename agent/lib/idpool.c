// SPDX-License-Identifier: GPL-2.0
#include "lib/idpool.h"

#include <stdlib.h>

bool idpool_init(struct idpool *pool, uint32_t first, uint32_t last)
{
	*pool = (struct idpool){ .first = first, .size = last - first + 1 };
	pool->taken = calloc(pool->size / 64 + 1, sizeof(*pool->taken));
	if (!pool->taken)
		pool->size = 0;
	return pool->taken;
}

void idpool_fini(struct idpool *pool)
{
	free(pool->taken);
	pool->taken = NULL;
}

uint32_t idpool_get(struct idpool *pool)
{
	while (pool->used < pool->size) {
		const uint32_t at = pool->next < pool->size ? pool->next : 0;
		uint64_t *word = &pool->taken[at / 64];

		pool->next = *word == UINT64_MAX ? (at | 63) + 1 : at + 1;
		if (!(*word & 1ULL << at % 64)) {
			*word |= 1ULL << at % 64;
			pool->used++;
			return pool->first + at;
		}
	}
	return 0;
}

void idpool_put(struct idpool *pool, uint32_t id)
{
	const uint32_t at = id - pool->first;

	pool->taken[at / 64] &= ~(1ULL << at % 64);
	pool->used--;
	if (pool->compact)
		pool->next = MIN(pool->next, at);
}

bool idpool_has(const struct idpool *pool, uint32_t id)
{
	const uint32_t at = id - pool->first;

	return at < pool->size && pool->taken[at / 64] & 1ULL << at % 64;
}

bool idpool_take(struct idpool *pool, uint32_t id)
{
	const uint32_t at = id - pool->first;

	if (at >= pool->size || idpool_has(pool, id))
		return false;
	pool->taken[at / 64] |= 1ULL << at % 64;
	pool->used++;
	if (!pool->compact && pool->next <= at)
		pool->next = at + 1;
	return true;
}

uint32_t idpool_next(const struct idpool *pool, uint32_t id)
{
	for (uint32_t at = id ? id - pool->first + 1 : 0; at < pool->size; at = (at | 63) + 1) {
		const uint64_t rest = pool->taken[at / 64] >> at % 64;

		if (rest)
			return pool->first + at + __builtin_ctzll(rest);
	}
	return 0;
}
