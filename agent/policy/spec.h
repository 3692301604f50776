/* SPDX-License-Identifier: GPL-2.0 */
/* What a candidate path is asked to be. A kept spec is never changed, only replaced. */
#ifndef POLICY_SPEC_H
#define POLICY_SPEC_H

#include "sr/chain.h"
#include "sr/constraints.h"
#include "sr/protection.h"
#include "policy/model.h"

#define DEFAULT_PREFERENCE 100
#define DEFAULT_PRIORITY 128

struct policy_key {
	uint32_t color;
	struct addr endpoint;
	uint32_t traffic; /* for a PCE's backup path, a digest of what it imports; else 0 */
	uint32_t tail; /* for a path that ends here, a digest of its name; else 0 */
};

enum sid_mode {
	SID_UNWANTED,
	SID_GIVEN,
	SID_AUTO,
};

/* Explicit null label policy, numbered as in IANA's "SR Policy ENLP Values". */
enum enlp {
	ENLP_UNSET,
	ENLP_IPV4,
	ENLP_IPV6,
	ENLP_BOTH,
	ENLP_NONE,
};

/* A path's place in a bidirectional association (RFC 9059). */
struct pair_spec {
	struct addr source; /* of the association */
	struct addr headend; /* of the path; may be zero */
	uint16_t id; /* 0 for none */
	bool reverse;
	bool co_routed;
};

/* With @key.tail, this node is the egress: the path forwards nothing, and holds a Path Segment. */
struct path_spec {
	struct policy_key key;
	struct cpath_id id;
	uint32_t preference;
	const char *name; /* unique on the node */
	const char *policy_name; /* optional, and only for display, like @alias */
	const char *alias;
	struct sid bsid;
	/*
	 * The Path Segment of a tail. At a head-end, it goes on the lists that a PCE sends
	 * without one.
	 */
	struct sid psid;
	enum plane plane;
	enum sid_mode bsid_mode : 8;
	enum sid_mode psid_mode : 8; /* at a head-end, SID_AUTO asks the PCE for one */
	enum probe_mode probe : 8;
	enum enlp enlp : 8;
	uint8_t priority;
	bool reduced;
	bool secondary; /* while another path is active, it gets a copy of the traffic */
	bool drop_upon_invalid;
	bool dynamic; /* ask a PCE for the segments */
	bool delegate;
	bool on_demand; /* a template made it, and the configuration does not have it */
	bool exact_behaviors; /* its PCE calls a SID End only if it is one */
	uint16_t nlists;
	const struct seglist *lists;
	const struct constraints *constraints; /* optional, like the three below */
	const struct protection *protection; /* of a backup path */
	const struct chain *chain;
	const struct pair_spec *pair;
};

/* Returns the service SID or label, which goes after the segments of each list, or NULL. */
static inline const struct sid *spec_service(const struct path_spec *spec)
{
	if (!spec->protection || !spec->protection->service.kind)
		return NULL;
	return &spec->protection->service;
}

/* Makes the checks of @spec that do not depend on the state of the network. */
bool spec_check(const struct model *m, const struct path_spec *spec, struct err *err);
/* Returns the functions of @wanted that some list of the chain @spec does not visit in order. */
struct functions spec_left_out(const struct path_spec *spec, const struct functions *wanted);
/* Returns a deep copy of @spec in one allocation, or NULL. */
struct path_spec *spec_copy(const struct path_spec *spec);

#endif
