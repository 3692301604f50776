/* SPDX-License-Identifier: GPL-2.0 */
/* Steering: the prefixes whose traffic a policy takes. */
#ifndef POLICY_STEER_H
#define POLICY_STEER_H

#include "policy/policy.h"

#define TABLE_MAIN 254

struct steer_key {
	struct prefix prefix;
	uint32_t table;
};

struct steer_spec {
	struct steer_key key;
	struct policy_key policy;
	uint32_t metric;
};

/* A route as the kernel has it. */
struct steer_route {
	uint32_t nexthop_id; /* 0 for none */
	uint32_t metric;
	uint32_t mtu;
	uint32_t advmss; /* 0 for none */
};

struct steer {
	struct steer_key key;
	struct policy *policy;
	uint32_t metric;
	struct steer_route installed;
	char *refusal; /* the kernel's */
	struct steer *prev, *next;
	UT_hash_handle hh;
};

/* The best there is, so that steering wins over the ordinary route to the same prefix. */
uint32_t steer_default_metric(const struct prefix *prefix);
struct steer *steer_find(const struct model *m, const struct steer_key *key);
/* Adds the rule, or changes the one with the same key. */
bool steer_set(struct model *m, const struct steer_spec *spec, struct err *err);
void steer_delete(struct model *m, struct steer *steer);
/* Why its traffic does not follow the policy, or NULL. */
const char *steer_reason(const struct steer *steer);

#endif
