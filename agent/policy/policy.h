/* SPDX-License-Identifier: GPL-2.0 */
/* SR Policies, and the choice among their candidate paths (RFC 9256 section 2). */
#ifndef POLICY_POLICY_H
#define POLICY_POLICY_H

#include "policy/spec.h"

/*
 * A policy exists while a path, a steering rule, a proxy or a Path Segment names it. It is
 * shown only while it has a path.
 */
struct policy {
	struct policy_key key;
	struct path *paths; /* best first */
	struct path *active;
	struct steer *steers;
	struct service *services; /* of those rules, by SID */
	struct local_sid *bindings;
	struct local_sid *returning; /* the Path Segments of the paths that come the other way */
	struct function *proxies; /* the static proxies that send what comes back into it */
	uint32_t plain_steers; /* the number of the rules that have no service */
	uint32_t nexthop_id; /* the kernel's, while the policy takes traffic */
	uint32_t mtu; /* of the packets that it takes */
	uint8_t steering; /* whether it had plain rules, and services, when steer.c last looked */
	bool fragments; /* it sends an IPv6 packet of up to 1280 octets as two, if that does not fit */
	void *backend_data;
	UT_hash_handle hh;
};

struct policy *policy_find(const struct model *m, const struct policy_key *key);
struct policy *policy_get(struct model *m, const struct policy_key *key, struct err *err);
/* Frees @policy if nothing names it. */
void policy_put(struct model *m, struct policy *policy);
void policy_sort(struct policy *policy);

/* Returns the best valid path, or NULL. One that carries only part of the traffic comes last. */
struct path *policy_best(const struct policy *policy);
/* Returns the best path that asks to drop traffic while none is valid, or NULL. */
struct path *policy_dropping_path(const struct policy *policy);
/* Returns the path that gets a copy of the traffic of @active, or NULL. */
struct path *policy_secondary(const struct policy *policy, const struct path *active);
/* The backend reports that the kernel now has @active, or no path. This tells the listeners. */
void policy_set_active(struct model *m, struct policy *policy, struct path *active);
/* Whether any of our rules, binding SIDs or proxies leads traffic into @policy. */
bool policy_is_steered(const struct policy *policy);
/* The same, for traffic that has no service SID. */
bool policy_has_plain_traffic(const struct policy *policy);
/* Returns why @policy is down, or NULL. */
const char *policy_reason(const struct policy *policy);

#endif
