/* SPDX-License-Identifier: GPL-2.0 */
/*
 * First hops: what the kernel's tables say about a first SID. All the lists that begin
 * with one SID share its hop, which is looked up again when a route changes.
 *
 * A steered prefix may cover a first SID, so that the outer packet would be steered
 * again. Such a SID gets a guard: a host route, in a table of its own, to where the SID
 * would go without steering. A PCE's address gets one too, for this node's own packets.
 */
#ifndef DATAPLANE_RESOURCE_HOP_H
#define DATAPLANE_RESOURCE_HOP_H

#include "dataplane/resource/anchor.h"
#include "dataplane/resource/work.h"
#include "kernel/route.h"
#include "lib/hash.h"

enum hop_kind {
	HOP_SID, /* an SRv6 SID, kept reachable even if a steered prefix covers it */
	HOP_ADDRESS, /* a router's address, as it is routed without our steering */
	HOP_LABEL,
	HOP_SOURCE, /* like HOP_ADDRESS, but only the source address matters */
	HOP_OWN, /* an address that this node's own packets are to reach without steering */
};

struct hop_key {
	enum hop_kind kind;
	uint32_t label;
	uint32_t ifindex; /* of a link-local address */
	struct addr addr;
	uint32_t host_bits; /* of a SID, the last bits that may have any value */
};

enum hop_state {
	HOP_UNREACHABLE,
	HOP_LOCAL,
	HOP_REACHABLE,
};

/*
 * A lookup cannot find an IPv4 route that has the very prefix of a steering route. So such a
 * twin is remembered from before the steering, and from the kernel's events.
 */
struct twin {
	struct route route;
	struct addr source;
};

struct hop {
	struct hop_key key;
	enum hop_state state;
	uint32_t mtu; /* the smallest MTU among its next hops */
	struct addr source; /* the source address that the kernel would choose */
	uint32_t prefix_len; /* of its route */
	uint32_t steered_len; /* of the steering route that covers it */
	struct twin *twin; /* only for HOP_SOURCE and HOP_OWN */
	uint32_t count;
	struct nexthop *nexthops;
	bool one_way; /* the kernel has no other next hop, not even one whose link is down */
	bool ethernet; /* every next hop is on an Ethernet device */
	bool steered; /* a steering route covers it */
	bool selected; /* a rule with selectors may steer it, which our lookups cannot see */
	bool guarded; /* it has a host route in a table of guards */
	bool stale; /* a route event may concern it */
	bool unsure; /* it is to be looked up once more, by hops_poll() */
	bool changed; /* the latest hops_refresh() found it changed */
	unsigned int users;
	UT_hash_handle hh;
};

/* Steering that our own lookups cannot see, and that might take any first SID. */
enum guard_cause {
	GUARD_FOR_CLASSES = 1,
	GUARD_FOR_STANDBY = 2,
};

/* Each kind of guard has a rule, which exists while there are such guards. */
enum guard_kind {
	GUARD_OF_SID,
	GUARD_OF_OWN_IPV4,
	GUARD_OF_OWN_IPV6,
	GUARD_KINDS,
};

struct hop_table {
	struct kernel *kernel;
	const struct anchor *anchor;
	struct work_queue *work;
	struct hop *by_key;
	unsigned int guards[GUARD_KINDS];
	unsigned int guards_all; /* the enum guard_cause for which every first SID has a guard */
	unsigned int routes_noted; /* since the last hops_refresh() */
};

/* Points @ref, which holds a reference or NULL, at the hop of @key. */
bool hop_use(struct hop_table *hops, struct hop **ref, const struct hop_key *key, struct err *err);
void hop_release(struct hop_table *hops, struct hop **ref);

void hop_set_selected(struct hop_table *hops, struct hop *hop, bool selected);

/* Marks the hops that a changed route to @prefix may concern. NULL stands for an MPLS route. */
void hops_note_route(struct hop_table *hops, const struct prefix *prefix);
/* Takes the event @msg of somebody's route to @prefix in the main table, which may be a twin. */
void hops_note_twin(struct hop_table *hops, const struct prefix *prefix,
		    const struct nlmsghdr *msg);
void hops_mark_all(struct hop_table *hops);
/*
 * The kernel announces an IPv6 route just before lookups can find it, so an answer that was
 * fetched at once may be the old one. This marks such hops a second time.
 */
void hops_poll(struct hop_table *hops);
/* Sets whether @cause needs a guard for every first SID, and not only for the steered ones. */
bool hops_guard_all(struct hop_table *hops, enum guard_cause cause, bool needed, struct err *err);
/* Looks the marked hops up again. Returns whether any has changed. */
bool hops_refresh(struct hop_table *hops);

#endif
