/* SPDX-License-Identifier: GPL-2.0 */
/* Our tc filters: which programs are on which device, beside other people's. */
#ifndef KERNEL_HOOK_H
#define KERNEL_HOOK_H

#include "kernel/programs.h"

struct dataplane;

bool hook_add(struct dataplane *dp, enum program program, uint32_t ifindex, struct err *err);
void hook_remove(struct dataplane *dp, enum program program, uint32_t ifindex);
/* For a program with many users: what hook_add() does not name between these two is removed. */
void hooks_begin(struct dataplane *dp, enum program program);
void hooks_end(struct dataplane *dp, enum program program);
/* Forgets the devices that have gone, or with @all every one. */
void hooks_forget(struct dataplane *dp, bool all);
/* Puts back the filters that somebody has deleted. */
void hooks_verify(struct dataplane *dp);
/* The IDs of the programs that an earlier agent left, the anchor's first. Returns their number. */
size_t hooks_find_programs(struct dataplane *dp, uint32_t *ids, size_t capacity);
/* Removes the filters that it left, and that we have not replaced. */
void hooks_sweep(struct dataplane *dp);
/* Not with an "ingress" qdisc, which would take an egress filter in place of our other one. */
bool hook_has_egress(struct dataplane *dp, uint32_t ifindex);

#endif
