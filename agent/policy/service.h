/* SPDX-License-Identifier: GPL-2.0 */
/* A service: a VPN's SID or label, which steering puts after the segments of a policy. */
#ifndef POLICY_SERVICE_H
#define POLICY_SERVICE_H

#include "policy/policy.h"

#define MAX_SERVICES 65535

struct service {
	struct policy *policy;
	struct sid sid; /* its key in the policy's table */
	uint32_t users;
	uint32_t nexthop_id; /* the kernel's, while the service takes traffic */
	uint32_t mtu; /* of the packets that it takes */
	char *reason; /* why it takes no traffic, though its policy does */
	void *backend_data;
	UT_hash_handle hh;
};

struct service *service_get(struct model *m, struct policy *policy, const struct sid *sid,
			    struct err *err);
/* @service may be NULL. */
void service_put(struct model *m, struct service *service);

#endif
