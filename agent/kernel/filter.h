/* SPDX-License-Identifier: GPL-2.0 */
/* tc filters of the kind cls_bpf, on a clsact qdisc that other people's filters may share. */
#ifndef KERNEL_FILTER_H
#define KERNEL_FILTER_H

#include "kernel/netlink.h"

/* Where a filter of ours is. They all have one priority, and differ by their handles. */
struct filter_key {
	uint32_t ifindex;
	bool egress;
	uint32_t handle;
};

/* Returns the ID of the filter's program, or 0 if there is no such filter. */
uint32_t filter_program(const struct filter_key *key);
/* Gives the device a clsact qdisc, unless it has one. @made says whether it had none. */
bool filter_need_qdisc(uint32_t ifindex, bool *made, struct err *err);
/* Deletes the device's clsact qdisc, unless somebody's filter is on it. */
void filter_drop_qdisc(struct netlink *nl, uint32_t ifindex);
/* False if the device has the older "ingress" qdisc, which has no egress hook. */
bool filter_has_clsact(struct netlink *nl, uint32_t ifindex);
/* Adds the filter, or replaces its program. */
bool filter_attach(const struct filter_key *key, int fd, struct err *err);
/* False if there was no such filter. */
bool filter_detach(const struct filter_key *key);
/* Whether somebody's filter on the device's ingress runs before ours. */
bool filter_is_preceded(struct netlink *nl, uint32_t ifindex);

#endif
