/* SPDX-License-Identifier: GPL-2.0 */
/* The client of srpcc.ko, which may be loaded and unloaded at any time. */
#ifndef KERNEL_MODULE_H
#define KERNEL_MODULE_H

#include "lib/addr.h"
#include "lib/err.h"
#include "uapi/genl.h"

/* An IP packet to be sent again and again. Unused octets are zero. */
struct frame {
	uint32_t ifindex;
	struct addr nexthop;
	uint32_t min_interval_us;
	uint32_t max_interval_us;
	uint32_t len;
	uint8_t packet[72];
};

struct nl_sock;

struct module {
	struct nl_sock *requests;
	struct nl_sock *events;
	int family; /* 0 while it is not loaded */
};

/* Has the kernel load the module, if that is installed. */
bool module_open(struct module *module, struct err *err);
void module_close(struct module *module);
bool module_is_loaded(void);

int module_events_fd(const struct module *module);
/* Reads the pending events. True if the module was loaded or unloaded, and so holds no frames. */
bool module_follow(struct module *module);

/* Each of these returns false if the module is not loaded. */
bool module_lease(struct module *module, uint32_t ms, uint32_t *frames);
bool module_set(struct module *module, uint32_t id, const struct frame *frame);
bool module_del(struct module *module, uint32_t id);
/* @sent has SRPCC_MAX_FRAMES entries. A frame counts as sent from when it is set. */
bool module_count(struct module *module, uint64_t *sent);

#endif
