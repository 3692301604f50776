/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Addresses that this node's own packets must reach without a policy, such as a PCE's.
 * Otherwise a bad path would cut off the one peer that can mend it.
 */
#ifndef POLICY_DIRECT_H
#define POLICY_DIRECT_H

#include "policy/model.h"

/* It is part of whatever talks to @addr. */
struct direct {
	struct addr addr; /* AF_UNSPEC while the model does not have it */
	bool steered; /* there is no way to it but by a policy */
	void *backend_data;
	struct direct *prev, *next;
};

void direct_set(struct model *m, struct direct *direct, const struct addr *addr);
void direct_clear(struct model *m, struct direct *direct);

#endif
