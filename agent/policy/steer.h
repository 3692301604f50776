/* SPDX-License-Identifier: GPL-2.0 */
/* Steering: the traffic that a policy takes, or that a source sends to one of two ingresses. */
#ifndef POLICY_STEER_H
#define POLICY_STEER_H

#include "policy/classifier.h"
#include "policy/failover.h"
#include "policy/service.h"

#define MAX_STEERS (1 << 21)

struct traffic {
	struct prefix prefix;
	struct realm realm;
	struct match match;
};

struct steer_spec {
	struct traffic traffic;
	uint32_t metric;
	struct policy_key policy;
	struct sid service; /* optional */
	const struct failover_key *failover; /* in place of @policy */
	struct addr source; /* optional; the source address of this node's own packets */
};

/* A route as the kernel has it. */
struct steer_route {
	uint32_t nexthop_id; /* 0 for none */
	uint32_t table;
	uint32_t metric;
	uint32_t mtu;
	uint32_t advmss; /* 0 for none */
	struct addr source;
};

struct steer_key {
	struct class *class; /* NULL for all packets to the prefix */
	struct prefix prefix;
	struct realm realm;
	uint32_t padding;
};

struct steer {
	struct steer_key key;
	struct policy *policy; /* NULL if the traffic goes to @failover */
	struct service *service; /* optional */
	struct failover *failover;
	uint32_t metric;
	struct addr source;
	unsigned int importers; /* the backup paths that want it; 0 for the operator's */
	bool shared; /* it is a ride, and @installed is the pattern for the routes that take it */
	struct steer_route installed;
	const char *warning; /* what its senders will not learn of the MTU, and why */
	char *refusal; /* why the kernel refused it, or why its traffic cannot be told apart */
	struct steer *prev, *next;
	UT_hash_handle hh;
};

/* Returns the best metric there is, so that steering wins over a route to the same prefix. */
uint32_t steer_default_metric(const struct prefix *prefix);
struct steer *steer_by_key(const struct model *m, const struct steer_key *key);
struct steer *steer_find(const struct model *m, const struct traffic *traffic);
/* Adds the operator's rule, or changes the one for the same traffic. */
bool steer_set(struct model *m, const struct steer_spec *spec, struct err *err);
void steer_delete(struct model *m, struct steer *steer);
/* Returns why the traffic of @steer is not steered, or NULL. */
const char *steer_reason(const struct steer *steer);

/* These tie a shared rule, which the caller owns and has given a key and a metric, to a policy. */
bool steer_attach(struct model *m, struct steer *steer, struct policy *policy,
		  const struct sid *service, struct err *err);
void steer_detach(struct model *m, struct steer *steer);

/* Takes a reference to the rule of a backup path. The paths of one policy may share it. */
struct steer *steer_import(struct model *m, const struct traffic *traffic, struct policy *policy,
			   struct err *err);
void steer_release(struct model *m, struct steer *steer);

#endif
