/* SPDX-License-Identifier: GPL-2.0 */
/* End.DT for a table that is no VRF's: eBPF marks the packet, and a rule picks the table. */
#ifndef DATAPLANE_RESOURCE_TABLE_H
#define DATAPLANE_RESOURCE_TABLE_H

#include "kernel/kernel.h"

struct table_user;

struct table_rules {
	struct kernel *kernel;
	struct table_user *users; /* by table */
};

/* The rules of a table exist while it has a user. */
bool table_rules_get(struct table_rules *rules, uint32_t table, struct err *err);
void table_rules_put(struct table_rules *rules, uint32_t table);
/* Writes all the rules again, for an audit. */
void table_rules_rewrite(struct table_rules *rules);

#endif
