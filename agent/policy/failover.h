/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A failover is the choice between a primary ingress and its backup
 * (draft-chen-pce-sr-ingress-protection-01 section 4). All the prefixes of a
 * source, or all the paths of a backup ingress, that make the same choice share one.
 *
 * The kernel leaves the primary by itself. The model learns of that
 * afterwards, and decides only when to go back.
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
	bool had_primary; /* one that has never worked has not failed */
	bool still_lost; /* its session was replaced while it had failed */
	uint64_t back_since_ms; /* while the primary is back, and waits */

	/* The backend's. */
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
/* In seconds, or REVERT_NEVER. */
uint32_t failover_revert_time(const struct model *m, const struct failover *f);
/* Why that side cannot take traffic, or NULL. */
const char *failover_fault(const struct failover *f, enum side side);
/* Ends the wait for a primary that is back. */
void failover_revert(struct model *m, struct failover *f);

/* For the backend: works out the active side. Returns when to do so again, or 0. */
uint64_t failover_decide(const struct model *m, struct failover *f, uint64_t now_ms);
/* For the backend, once the kernel has it: tells the listeners if that was a switch. */
void failover_announce(struct model *m, struct failover *f, uint64_t switches_before);

/* For peers: the sessions with @addr have changed, or the state of @peer has. */
void failovers_rebind(struct model *m, const struct addr *addr);
void failovers_follow(struct model *m, const struct peer *peer);

#endif
