/* SPDX-License-Identifier: GPL-2.0 */
/* Attaching our XDP program to a device, without ever replacing somebody else's. */
#ifndef KERNEL_XDP_H
#define KERNEL_XDP_H

#include "kernel/kernel.h"

#define MAX_XDP_PROGRAMS 16

struct xdp_programs {
	struct kernel *kernel;
	uint32_t ids[MAX_XDP_PROGRAMS]; /* this agent's program, then those of earlier agents */
};

/* Notes the programs that earlier agents left. This needs CAP_SYS_ADMIN. */
void xdp_find_programs(struct xdp_programs *xdp);

static inline bool xdp_has_inherited(const struct xdp_programs *xdp)
{
	return xdp->ids[1];
}

/* Whether the device has no XDP program, or one of ours. */
bool xdp_is_free(struct xdp_programs *xdp, uint32_t ifindex);
bool xdp_attach(struct xdp_programs *xdp, uint32_t ifindex, int fd, struct err *err);
void xdp_detach(struct xdp_programs *xdp, uint32_t ifindex);

#endif
