/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The sysctls that a link needs in order to receive SR packets. The old value of each
 * is in the saved state, so that even a later agent can put it back.
 */
#ifndef DATAPLANE_RESOURCE_LINK_SYSCTL_H
#define DATAPLANE_RESOURCE_LINK_SYSCTL_H

#include "kernel/kernel.h"
#include "lib/store.h"

struct changed_link;

struct link_sysctls {
	struct kernel *kernel;
	struct store *store; /* optional */
	struct changed_link *links; /* by ifindex */
};

bool link_sysctls_apply(struct link_sysctls *sysctls, const struct link *link, struct err *err);
void link_sysctls_restore(struct link_sysctls *sysctls, uint32_t ifindex);
/* These two are for a VRF, which many SIDs may decapsulate into. */
bool link_sysctls_get(struct link_sysctls *sysctls, const struct link *link, struct err *err);
void link_sysctls_put(struct link_sysctls *sysctls, uint32_t ifindex);
/* Puts back what somebody has changed, as udev does on every new device. */
void link_sysctls_poll(struct link_sysctls *sysctls);
void link_sysctls_save(struct link_sysctls *sysctls);
bool link_sysctls_load(struct link_sysctls *sysctls, struct err *err);
/* Restores the links that came from the saved state, and that nothing has asked for since. */
void link_sysctls_sweep(struct link_sysctls *sysctls);

#endif
