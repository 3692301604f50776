/* SPDX-License-Identifier: GPL-2.0 */
/*
 * tcx, from Linux 6.6: a list of programs on each tc hook, which runs before any filter.
 * Its entries have no handles, so ours are known by their programs.
 */
#ifndef KERNEL_TCX_H
#define KERNEL_TCX_H

#include "kernel/programs.h"

#define MAX_TCX_PROGRAMS 64

struct tcx_hook {
	uint32_t ifindex;
	bool egress;
};

/* A program of this agent, or of an earlier one. */
struct tcx_program {
	uint32_t id;
	int fd;
	enum program program;
};

struct tcx {
	bool usable;
	size_t count;
	struct tcx_program ours[MAX_TCX_PROGRAMS];
};

/* tcx is not used without CAP_SYS_ADMIN, which the next agent would need to recognise our programs. */
void tcx_init(struct tcx *tcx);
void tcx_fini(struct tcx *tcx);
/* Notes the programs that earlier agents left on @hook. This needs CAP_SYS_ADMIN. */
void tcx_find_programs(struct tcx *tcx, struct tcx_hook hook);

/* In each of these, @rivals is a mask of the programs of which a hook has at most one. */

/* Puts the program ahead of other people's, and in place of its rival. */
bool tcx_attach(struct tcx *tcx, struct tcx_hook hook, int fd, unsigned int rivals,
		struct err *err);
void tcx_detach(const struct tcx *tcx, struct tcx_hook hook, unsigned int rivals);
bool tcx_has(const struct tcx *tcx, struct tcx_hook hook, unsigned int rivals);
/* Returns the ID of somebody's program that runs before ours, or 0. All of them run before a filter. */
uint32_t tcx_program_ahead(const struct tcx *tcx, struct tcx_hook hook);

#endif
