/* SPDX-License-Identifier: GPL-2.0 */
/* What a candidate path is asked to be. A kept spec is never changed, only replaced. */
#ifndef POLICY_SPEC_H
#define POLICY_SPEC_H

#include "lib/constraints.h"
#include "lib/protection.h"
#include "policy/model.h"

#define DEFAULT_PREFERENCE 100
#define DEFAULT_PRIORITY 128

struct policy_key {
	uint32_t color;
	struct addr endpoint;
	uint32_t traffic; /* 0, but for a PCE's backup paths: a digest of what they import */
};

enum bsid_mode {
	BSID_NONE,
	BSID_GIVEN,
	BSID_AUTO,
};

/* Explicit null label policy, numbered as in IANA's "SR Policy ENLP Values". */
enum enlp {
	ENLP_UNSET,
	ENLP_IPV4,
	ENLP_IPV6,
	ENLP_BOTH,
	ENLP_NONE,
};

struct path_spec {
	struct policy_key key;
	struct cpath_id id;
	const char *name; /* unique on the node */
	const char *policy_name; /* optional, and for people only, like the next */
	const char *alias;
	uint32_t preference;
	enum plane plane;
	enum bsid_mode bsid_mode;
	struct sid bsid;
	enum enlp enlp;
	uint8_t priority;
	bool reduced;
	bool drop_upon_invalid;
	bool dynamic; /* ask a PCE for the segments */
	bool delegate;
	const struct constraints *constraints; /* optional */
	const struct protection *protection; /* of a backup path */
	uint32_t nlists;
	const struct seglist *lists;
};

/* The SID or label that goes after those of each list, or NULL. */
static inline const struct sid *spec_service(const struct path_spec *spec)
{
	return spec->protection && spec->protection->service.kind ? &spec->protection->service :
								    NULL;
}

/* What is wrong with @spec whatever the network looks like. */
bool spec_check(const struct model *m, const struct path_spec *spec, struct err *err);
/* A deep copy in one allocation. */
struct path_spec *spec_copy(const struct path_spec *spec);

#endif
