/* SPDX-License-Identifier: GPL-2.0 */
/* What a backup path holds: the steering of its traffic, and the failover that it waits for. */
#ifndef POLICY_BACKUP_H
#define POLICY_BACKUP_H

#include "policy/failover.h"
#include "policy/steer.h"

struct backup {
	struct policy *policy;
	struct failover *failover; /* NULL if it is always active */
	struct backup *prev, *next; /* among those of its failover */
	uint32_t nimports;
	struct steer *imports[];
};

/* With @strict, traffic that cannot be told apart now is an error, not a reason to wait. */
struct backup *backup_get(struct model *m, struct policy *policy, const struct protection *p,
			  bool strict, struct err *err);
void backup_put(struct model *m, struct backup *backup);

static inline bool backup_stands_by(const struct backup *backup)
{
	return backup && backup->failover && backup->failover->active == SIDE_PRIMARY;
}

#endif
