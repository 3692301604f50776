/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The SIDs that this node owns: endpoints, Path Segments, binding SIDs and functions.
 * They share one table, so one value cannot have two meanings.
 */
#ifndef POLICY_LOCAL_H
#define POLICY_LOCAL_H

#include <net/if.h>

#include "policy/policy.h"

enum action {
	ACTION_END,
	ACTION_END_X,
	ACTION_END_DX4,
	ACTION_END_DX6,
	ACTION_END_DT4,
	ACTION_END_DT6,
	ACTION_END_DT46,
	ACTION_PSID,
	ACTION_BINDING,
	ACTION_FUNCTION,
};

/* The settings of a Path Segment that is the secondary of a 1+1 pair. */
struct selector_spec {
	struct sid primary;
	uint32_t skew_us;
	uint32_t revert; /* seconds, or REVERT_NEVER */
};

/* What makes a SID more than one address with one behaviour. All zero for a plain SID. */
struct sid_shape {
	uint8_t flavors; /* enum flavor */
	uint8_t block; /* bits of the locator block, for NEXT-CSID */
	uint8_t argument; /* the last bits, which may have any value */
};

struct local_spec {
	struct sid sid;
	enum action action;
	struct sid_shape shape;
	struct addr nexthop; /* End.X, End.DX */
	char dev[IF_NAMESIZE]; /* of the next hop; optional unless that is link-local */
	uint32_t table; /* End.DT */
	uint32_t function; /* the ID of the function, for ACTION_FUNCTION */
	struct selector_spec selector;
};

struct local_sid {
	struct local_spec spec;
	char *name;
	char *reason; /* why it does not work */
	const char *warning; /* why it serves only some packets; a constant */
	bool in_kernel; /* served by a seg6local route, not by eBPF */
	unsigned int users; /* the paths that hold it */
	struct {
		struct policy *policy;
		bool allocated;
	} binding;
	struct {
		bool configured;
		bool bound_by_operator;
		bool selected; /* a secondary's packets are the ones forwarded */
		uint32_t switches;
		uint32_t reflected; /* the number of probes that were reflected */
		struct policy *reverse;
		struct local_sid *prev_secondary, *next_secondary;
	} psid;
	void *backend_data;
	/* These link a policy's binding SIDs, or the Path Segments that have one reverse policy. */
	struct local_sid *prev, *next;
	UT_hash_handle hh;
};

static inline bool action_has_nexthop(enum action action)
{
	return action >= ACTION_END_X && action <= ACTION_END_DX6;
}

static inline bool action_has_table(enum action action)
{
	return action >= ACTION_END_DT4 && action <= ACTION_END_DT46;
}

static inline struct prefix shape_prefix(const struct sid *sid, struct sid_shape shape)
{
	return (struct prefix){ addr_make(AF_INET6, &sid->addr), 128 - shape.argument };
}

const char *action_name(enum action action);
struct local_sid *local_sid_find(const struct model *m, const struct sid *sid);
/*
 * Adds an endpoint or a Path Segment, or changes it without changing its role. @name is
 * optional.
 */
bool local_sid_set(struct model *m, const struct local_spec *spec, const char *name,
		   struct err *err);
/* Adds a SID to the table, and tells the backend nothing. Returns NULL without memory. */
struct local_sid *local_sid_new(struct model *m, const struct local_spec *spec);
void local_sid_delete(struct model *m, struct local_sid *local);
/* Returns why @local does not work, or NULL. */
const char *local_sid_reason(const struct model *m, const struct local_sid *local);

#endif
