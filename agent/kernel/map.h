/* SPDX-License-Identifier: GPL-2.0 */
/* Entries of the eBPF maps: writing them, summing counters, and their keys. */
#ifndef KERNEL_MAP_H
#define KERNEL_MAP_H

#include "kernel/programs.h"
#include "sr/counter.h"
#include "sr/segment.h"

bool map_put(int map, const void *key, const void *value, const char *what, struct err *err);
/* Like map_put(), but does not write a value that is there already, and so disturbs no reader. */
bool map_ensure(int map, const void *key, const void *value, size_t size, const char *what,
		struct err *err);
void map_delete(int map, const void *key);
/* Deletes the keys that @keep does not want. */
void map_filter(int map, bool (*keep)(const void *key, void *arg), void *arg);
/* Creates a per-CPU counter. One that exists keeps its value. */
bool map_counter_create(struct programs *progs, int map, const void *key, struct err *err);
void map_counter_clear(struct programs *progs, int map, const void *key);
struct counter map_counter_read(struct programs *progs, int map, const void *key);
uint64_t map_event_count(struct programs *progs, enum srpcc_event event);

/* A prefix without a family matches nothing. */
struct srpcc_prefix map_prefix_of(const struct prefix *prefix);
struct srpcc_addr map_key_of(const struct sid *sid);
struct sid map_key_to_sid(const struct srpcc_addr *key);
/* Returns @addr as the maps hold it: an IPv4 address is IPv4-mapped. */
struct srpcc_addr map_addr_of(const struct addr *addr);

#endif
