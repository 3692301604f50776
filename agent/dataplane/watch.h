/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Following the kernel. Events about routes, links, neighbours and nexthops are turned
 * into scheduled work. What has no events is polled once a second.
 */
#ifndef DATAPLANE_WATCH_H
#define DATAPLANE_WATCH_H

#include "dataplane/resource/resource.h"

struct watch {
	struct resources *res;
	struct mnl_socket *socket;
	struct event *readable;
	struct event *poll_timer;
};

/* @watch must be zeroed. Call watch_fini() even if this fails. */
bool watch_init(struct watch *watch, struct resources *res, struct err *err);
void watch_fini(struct watch *watch);

#endif
