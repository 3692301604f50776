/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A failover is the choice between a primary ingress and its backup
 * (draft-chen-pce-sr-ingress-protection-01 section 4). All the prefixes of a
 * source, or all the paths of a backup ingress, that make the same choice share one.
 *
 * The kernel leaves the primary by itself. The model learns of that afterwards, and
 * decides only when to go back:
 *
 *   on the primary --a fault--> held --the session is up for the revert time--> on the primary
 *
 * Being held outlasts the fault, the session and the agent. Only evidence that the primary
 * lives ends it, or else the operator. A backup ingress also imports for just as long as
 * it is asked to by a signal, which signal.h describes.
 */
#ifndef POLICY_FAILOVER_H
#define POLICY_FAILOVER_H

#include "policy/peer.h"

#define REVERT_NEVER UINT32_MAX
/* A backup ingress waits longer, so that it still imports until the source has gone back. */
#define DEFAULT_SOURCE_REVERT 3
#define DEFAULT_BACKUP_REVERT 6

struct failover_key {
	struct neighbor via[SIDES]; /* at a source; unset at a backup ingress */
	struct addr watched; /* the primary's BFD peer */
	uint32_t revert; /* at a source: the seconds for which the primary must be back */
};

struct backup;

struct failover {
	struct failover_key key;
	unsigned int users;
	struct steer *steers; /* at a source */
	struct backup *backups; /* at a backup ingress */
	struct peer *peers[SIDES]; /* each optional */

	enum side active;
	uint64_t switches;
	uint32_t forgiven; /* the failures of the primary's peer that we have seen */
	bool held; /* the primary has had a fault, and may not have the traffic back yet */
	bool lost; /* BFD found that fault, and has not heard the primary well since */
	bool asked; /* at a backup ingress: a source may be sending to this node */
	bool had_primary; /* the primary has had the traffic; until then no switch counts */
	uint64_t back_since_ms; /* when the revert time began, or 0 */

	/* The backend fills these in. */
	bool link_down[SIDES];
	uint32_t nexthop_id;
	uint32_t mtu;
	char *reason; /* why it takes no traffic */
	void *backend_data;
	UT_hash_handle hh;
};

static inline bool failover_is_source(const struct failover *f)
{
	return f->key.via[SIDE_PRIMARY].addr.family;
}

struct failover *failover_get(struct model *m, const struct failover_key *key, struct err *err);
void failover_put(struct model *m, struct failover *f);
/* Returns the seconds for which the primary must be back, or REVERT_NEVER. */
uint32_t failover_revert_time(const struct model *m, const struct failover *f);
/* Returns why @side cannot take traffic now, or NULL. */
const char *failover_fault(const struct failover *f, enum side side);
/* Returns why the backup is active, or NULL if it is not. */
const char *failover_cause(const struct failover *f);
/* The operator gives the traffic back to a primary that has no fault. */
void failover_revert(struct model *m, struct failover *f);

/* The backend calls this to work out the active side. It returns when to do so again, or 0. */
uint64_t failover_decide(const struct model *m, struct failover *f, uint64_t now_ms);
/* The backend calls this once the kernel has the decision. The listeners hear of a switch. */
void failover_announce(struct model *m, struct failover *f, uint64_t switches_before);

/* A session with @addr has been added or deleted. */
void failovers_rebind(struct model *m, const struct addr *addr);
/* The status of @peer has changed. */
void failovers_follow(struct model *m, const struct peer *peer);
/* The peers that ask for a backup ingress may have changed. */
void failovers_follow_signals(struct model *m);

#endif
