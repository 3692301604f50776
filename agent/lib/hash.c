// SPDX-License-Identifier: GPL-2.0
#include "lib/hash.h"

#include <stdint.h>
#include <stdlib.h>

/*
 * The reserve is larger than the buckets of all tables at their limits. It takes only address
 * space until it is used.
 */
static max_align_t reserve[(32 << 20) / sizeof(max_align_t)];
static size_t used, blocks;

void *hash_alloc(size_t size)
{
	const size_t units = size / sizeof(*reserve) + 1;
	void *block = malloc(size);

	if (block || units > sizeof(reserve) / sizeof(*reserve) - used)
		return block;
	blocks++;
	used += units;
	return &reserve[used - units];
}

void hash_free(void *block)
{
	if ((uintptr_t)block - (uintptr_t)reserve >= sizeof(reserve))
		free(block);
	else if (!--blocks)
		used = 0;
}
