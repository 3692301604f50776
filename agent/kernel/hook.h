/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Our tc programs: which are on which device, beside other people's. They are attached by
 * tcx where the kernel has it, and otherwise as filters.
 */
#ifndef KERNEL_HOOK_H
#define KERNEL_HOOK_H

#include "kernel/kernel.h"
#include "kernel/tcx.h"

struct hook;

struct hooks {
	struct kernel *kernel;
	struct hook *devices; /* by ifindex */
	struct tcx tcx;
};

bool hook_add(struct hooks *hooks, enum program program, uint32_t ifindex, struct err *err);
void hook_remove(struct hooks *hooks, enum program program, uint32_t ifindex);
/*
 * A program that has many users is synchronised by mark and sweep: hooks_end() removes it from
 * every device for which hook_add() has not been called since hooks_begin().
 */
void hooks_begin(struct hooks *hooks, enum program program);
void hooks_end(struct hooks *hooks, enum program program);
/* Forgets the devices that have gone, or with @all every device. It detaches nothing. */
void hooks_forget(struct hooks *hooks, bool all);
/* Puts back the programs that somebody else has detached. */
void hooks_verify(struct hooks *hooks);
/*
 * Fills @ids with the programs that an earlier agent left on hooks, beginning with those on
 * the device @first. Returns their number. Call this first, and with CAP_SYS_ADMIN.
 */
size_t hooks_find_programs(struct hooks *hooks, const char *first, uint32_t *ids, size_t capacity);
/* Detaches the programs that an earlier agent left, and that we have not replaced. */
void hooks_sweep(struct hooks *hooks);
/* False if the device has an "ingress" qdisc. An egress filter would replace our other one there. */
bool hook_has_egress(struct hooks *hooks, uint32_t ifindex);
/* False, with a description of it, if somebody's program sees the device's packets before ours. */
bool hook_is_first(struct hooks *hooks, uint32_t ifindex, struct err *why);
/* Leaves the programs attached. */
void hooks_fini(struct hooks *hooks);

#endif
