// SPDX-License-Identifier: GPL-2.0
#include "policy/backup.h"

#include <stdlib.h>
#include <utlist.h>

static const struct fec everything[] = { { .prefix.addr.family = AF_INET },
					 { .prefix.addr.family = AF_INET6 } };

static bool import(struct model *m, struct backup *backup, const struct fec *fec,
		   const struct iface_ref *iif, bool strict, struct err *err)
{
	struct traffic traffic = {
		.prefix = fec->prefix,
		.realm = { fec->has_network ? 0 : TABLE_MAIN, fec->network },
	};
	struct steer *steer;

	if (iif)
		traffic.match.iif = *iif;
	steer = steer_import(m, &traffic, backup->policy, err);
	if (!steer)
		return false;
	backup->imports[backup->nimports++] = steer;
	if (strict && steer->refusal)
		return invalid(err, "cannot import %s: %s", fec_str(fec), steer->refusal);
	return true;
}

static bool watch_primary(struct model *m, struct backup *backup, const struct addr *primary,
			  struct err *err)
{
	backup->failover = failover_get(m, &(struct failover_key){ .watched = *primary }, err);
	if (backup->failover)
		DL_APPEND(backup->failover->backups, backup);
	return backup->failover;
}

struct backup *backup_get(struct model *m, struct policy *policy, const struct protection *p,
			  bool strict, struct err *err)
{
	/* Interfaces without a FEC import all that arrives by them. */
	const bool takes_all = p->nifaces && !p->nfecs;
	const struct fec *fecs = takes_all ? everything : p->fecs;
	const uint32_t nfecs = takes_all ? ARRAY_SIZE(everything) : p->nfecs;
	const uint32_t count = nfecs * MAX(p->nifaces, 1);
	struct backup *backup = calloc(1, sizeof(*backup) + count * sizeof(*backup->imports));
	bool ok = true;

	if (!backup) {
		err_no_memory(err);
		return NULL;
	}
	backup->policy = policy;
	if (!p->always_active)
		ok = watch_primary(m, backup, &p->primary, err);
	for (uint32_t i = 0; ok && i < count; i++)
		ok = import(m, backup, &fecs[i % nfecs], p->nifaces ? &p->ifaces[i / nfecs] : NULL,
			    strict, err);
	if (ok)
		return backup;
	backup_put(m, backup);
	return NULL;
}

void backup_put(struct model *m, struct backup *backup)
{
	if (!backup)
		return;
	for (uint32_t i = 0; i < backup->nimports; i++)
		steer_release(m, backup->imports[i]);
	if (backup->failover)
		DL_DELETE(backup->failover->backups, backup);
	failover_put(m, backup->failover);
	free(backup);
}
