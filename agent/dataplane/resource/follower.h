/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Following a part of the kernel that is read whole whenever it changes, such as the
 * firewall's rules. Reading takes at most a tenth of the time.
 */
#ifndef DATAPLANE_RESOURCE_FOLLOWER_H
#define DATAPLANE_RESOURCE_FOLLOWER_H

#include <event2/event.h>

#include "kernel/netlink.h"

struct follower {
	void (*read)(struct follower *follower);
	struct netlink nl; /* for @read */
	struct mnl_socket *events;
	struct event *readable;
	struct event *timer;
	uint64_t next_read_ms;
};

/* Subscribes to @group, and reads for the first time. A kernel without @bus has nothing to follow. */
bool follower_start(struct follower *follower, struct event_base *base, int bus, int group,
		    struct err *err);
void follower_read_soon(struct follower *follower);
void follower_fini(struct follower *follower);

#endif
