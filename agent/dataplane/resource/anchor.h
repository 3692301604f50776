/* SPDX-License-Identifier: GPL-2.0 */
/* The anchor: the veth pair through which routes lead into eBPF, and back into the stack. */
#ifndef DATAPLANE_RESOURCE_ANCHOR_H
#define DATAPLANE_RESOURCE_ANCHOR_H

#include "dataplane/resource/gateway.h"
#include "kernel/hook.h"
#include "lib/store.h"

#define ANCHOR_NAME "srpcc0"
#define PEER_NAME "srpcc1"
#define BRANCH_PREFIX ANCHOR_NAME "." /* see branch.h */
#define ANCHOR_MTU 65000

struct anchor {
	struct kernel *kernel;
	struct hooks *hooks;
	struct store *store; /* optional */
	uint32_t ifindex; /* 0 until something needs the anchor */
	bool lost; /* somebody has deleted it, and it has not been made again */
	int socket; /* for anchor_send(); -1 until the first frame */
};

bool anchor_owns_name(const char *name);
/* Creates the anchor, unless it exists. */
bool anchor_need(struct anchor *anchor, struct err *err);
/* Gives both devices the sysctls that they need. Namespace-wide settings and udev overwrite those. */
void anchor_configure(void);
/* Enables IPv6 on one of our devices, with no address. */
void anchor_configure_ipv6(const char *name);
/* Looks for the anchor again, and removes a damaged one. False if there has never been one. */
bool anchor_check(struct anchor *anchor);
/* Repairs the anchor that anchor_check() found, or creates a new one. */
bool anchor_restore(struct anchor *anchor, struct err *err);
/* Whether both devices are there, have their names, and are up. */
bool anchor_is_intact(struct anchor *anchor);
void anchor_remove(struct anchor *anchor);
/* Leaves the devices in the kernel. */
void anchor_fini(struct anchor *anchor);

/* Hands an Ethernet frame to the program on the anchor. */
bool anchor_send(struct anchor *anchor, const uint8_t *frame, size_t len, struct err *err);

#endif
