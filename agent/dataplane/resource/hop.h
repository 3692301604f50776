/* SPDX-License-Identifier: GPL-2.0 */
/*
 * First hops: what the kernel's tables say about a first SID, shared by all
 * the lists that begin with it and looked up again when a route changes.
 */
#ifndef DATAPLANE_RESOURCE_HOP_H
#define DATAPLANE_RESOURCE_HOP_H

#include "dataplane/internal.h"

enum hop_kind {
	HOP_SID, /* an SRv6 SID, kept reachable even if a steered prefix covers it */
	HOP_ADDRESS, /* a router's address, as it is routed without our steering */
	HOP_LABEL,
};

struct hop_key {
	enum hop_kind kind;
	uint32_t label;
	uint32_t ifindex; /* of a link-local address */
	struct addr addr;
};

enum hop_state {
	HOP_UNREACHABLE,
	HOP_LOCAL,
	HOP_REACHABLE,
};

struct hop {
	struct hop_key key;
	enum hop_state state;
	uint32_t mtu; /* the least of its next hops' */
	struct addr source; /* the kernel's choice */
	uint32_t count;
	struct nexthop *nexthops;
	bool ethernet; /* all their devices are */
	bool guarded;
	bool stale; /* a route event may concern it */
	bool changed; /* by the latest hops_refresh() */
	unsigned int users;
	UT_hash_handle hh;
};

/* Points @ref, which holds a reference or NULL, at the hop of @key. */
bool hop_use(struct dataplane *dp, struct hop **ref, const struct hop_key *key, struct err *err);
void hop_release(struct dataplane *dp, struct hop **ref);

/* Marks the hops under @prefix; with NULL, those of labels. */
bool hops_mark(struct dataplane *dp, const struct prefix *prefix);
void hops_mark_all(struct dataplane *dp);
/* Whether every first SID gets a guard, and not only those that a steered prefix covers. */
bool hops_guard_all(struct dataplane *dp, bool all, struct err *err);
/* Looks the marked hops up again. True if any changed. */
bool hops_refresh(struct dataplane *dp);

#endif
