/* SPDX-License-Identifier: GPL-2.0 */
/* Switching a policy's kernel objects from one set of lists to the next, losing no packet. */
#ifndef DATAPLANE_SYNC_FORWARD_H
#define DATAPLANE_SYNC_FORWARD_H

#include "dataplane/resource/resource.h"
#include "policy/path.h"

struct stems;

/* What a policy is to do with traffic: spread it over these lists or, with none, drop it. */
struct forwarding {
	enum plane plane;
	uint32_t mtu; /* of the packets that it takes */
	uint32_t gate; /* the failover that must have switched, or 0 */
	uint32_t by_ebpf; /* seg6 will not do */
	uint32_t needs_service; /* a list ends in a SID that does not decapsulate */
	uint32_t has_service; /* the path has one of its own */
	uint32_t count;
	uint32_t copies; /* the number of the secondary path's lists, which come after the others */
	uint32_t weights[2 * MAX_PATH_LISTS];
	struct sid psids[2 * MAX_PATH_LISTS];
	struct srpcc_list lists[2 * MAX_PATH_LISTS]; /* forward_set() fills in their bounds */
	struct stems *stems; /* if the policy has services; forward_set() takes them over */
};

/* A list that the kernel's seg6 imposes. */
struct member {
	uint32_t nexthop_id;
	struct sid psid; /* optional; the list's packets are counted by it */
};

/* What a policy has in the kernel. It exists as long as the policy has a path. */
struct policy_data {
	uint32_t slot;
	uint16_t headroom; /* the bytes that the kernel takes off the MTU of its routes */
	bool labelled; /* its nexthop pushes a label */
	bool needs_service, has_service;
	bool gated; /* its path can stand by */
	bool keeps_traffic; /* it had drop-upon-invalid when its rules were last reconciled */
	uint8_t nmembers; /* with "dataplane kernel", where its nexthop is a group */
	enum plane plane : 8; /* PLANE_NONE while it drops its traffic */
	struct member *members;
	struct stems *stems;
	uint64_t digest; /* of the struct forwarding that is in force */
};

/* Makes the kernel forward as @next says. On failure it forwards as before. */
bool forward_set(struct resources *res, struct policy *policy, struct forwarding *next,
		 struct err *err);
void forward_stop(struct resources *res, struct policy *policy);
/* Gives the policy its struct policy_data, unless it has one. */
bool forward_need_data(struct policy *policy, struct err *err);

uint32_t forward_slot(const struct policy *policy);
enum plane forward_plane(const struct policy *policy);
const struct stems *forward_stems(const struct policy *policy);
struct gateway forward_gateway(const struct resources *res, const struct policy *policy);
bool forward_is_labelled(const struct policy *policy);
bool forward_is_by_seg6(const struct policy *policy);
bool forward_needs_service(const struct policy *policy);
bool forward_has_service(const struct policy *policy);
bool forward_is_gated(const struct policy *policy);
/* Returns the MTU to give the policy's routes. */
uint32_t forward_route_mtu(const struct policy *policy);

#endif
