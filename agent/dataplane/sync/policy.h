/* SPDX-License-Identifier: GPL-2.0 */
/* Reconciling a policy: finding which of its paths are valid, and installing the best of them. */
#ifndef DATAPLANE_SYNC_POLICY_H
#define DATAPLANE_SYNC_POLICY_H

#include "dataplane/resource/resource.h"
#include "policy/path.h"

bool sync_policy(struct model *m, struct policy *policy, const struct trial *trial,
		 struct err *err);
/* Takes the policy out of the kernel. The next sync_policy() builds it anew. */
void sync_policy_withdraw(struct resources *res, struct policy *policy);
/* Whether the latest hops_refresh() changed the first hop of one of its lists. */
bool sync_policy_is_stale(const struct policy *policy);
struct counter sync_policy_counter(struct model *m, const struct policy *policy);

#endif
