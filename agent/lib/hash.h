/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Hash tables. uthash would end the process if it found no memory for its buckets. Here it
 * falls back on a reserve, so that adding to a table cannot fail.
 */
#ifndef LIB_HASH_H
#define LIB_HASH_H

#include <stddef.h>

void *hash_alloc(size_t size);
void hash_free(void *block);

#define uthash_malloc(size) hash_alloc(size)
#define uthash_free(block, size) hash_free(block)
#include <uthash.h>

/* Iterates in insertion order over a table whose handle is "hh". The body must not delete. */
#define for_each_hashed(item, table) for ((item) = (table); (item); (item) = (item)->hh.next)

#endif
