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
	uint32_t traffic; /* 0, but for a PCE's backup paths: a digest of what they import */
	uint32_t tail; /* 0, but for a path that ends here: a digest of its name */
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
	const char *policy_name; /* optional, and for people only, like the next */
	const char *alias;
	struct sid bsid;
	struct sid psid; /* a tail's; at a head-end, for the lists that a PCE sends without one */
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
	uint16_t nlists;
	const struct seglist *lists;
	const struct constraints *constraints; /* optional, like the rest */
	const struct protection *protection; /* of a backup path */
	const struct chain *chain;
	const struct pair_spec *pair;
};

/* The SID or label that goes after those of each list, or NULL. */
static inline const struct sid *spec_service(const struct path_spec *spec)
{
	return spec->protection && spec->protection->service.kind ? &spec->protection->service :
								    NULL;
}

/* What is wrong with @spec whatever the network looks like. */
bool spec_check(const struct model *m, const struct path_spec *spec, struct err *err);
/* Those of @wanted that some list of the chain @spec does not visit in their order. */
struct functions spec_left_out(const struct path_spec *spec, const struct functions *wanted);
/* A deep copy in one allocation. */
struct path_spec *spec_copy(const struct path_spec *spec);

#endif
