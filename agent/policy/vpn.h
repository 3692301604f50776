/* SPDX-License-Identifier: GPL-2.0 */
/* The tables into which VPN routes are steered, by their route targets. */
#ifndef POLICY_VPN_H
#define POLICY_VPN_H

#include "policy/model.h"

#define MAX_VPNS 16384

struct vpn {
	uint64_t target;
	uint32_t table;
};

/* Returns the entries of @target, in the order of their tables, and their @count. */
const struct vpn *vpns_of_target(const struct model *m, uint64_t target, size_t *count);
bool vpn_exists(const struct model *m, struct vpn vpn);
bool vpn_has_table(const struct model *m, uint32_t table);
bool vpn_set(struct model *m, struct vpn vpn, struct err *err);
void vpn_delete(struct model *m, struct vpn vpn);

#endif
