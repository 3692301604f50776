/* SPDX-License-Identifier: GPL-2.0 */
/* The Path Segments of an egress: the operator's, and those that a PCE asks for. */
#ifndef POLICY_PSID_H
#define POLICY_PSID_H

#include "policy/local.h"

#define DEFAULT_SKEW_US 3000
#define DEFAULT_SELECTOR_REVERT 3

/* Adds the operator's Path Segment, or changes it. @name and @reverse are optional. */
bool psid_set(struct model *m, const struct local_spec *spec, const char *name,
	      const struct policy_key *reverse, struct err *err);
/* Deletes a Path Segment that no path holds, and puts its value in hold-down. */
void psid_delete(struct model *m, struct local_sid *psid);
/* Makes @policy, which may be NULL, the reverse of the path that @psid stands for. */
void psid_bind(struct model *m, struct local_sid *psid, struct policy *policy);

/*
 * Takes a reference to the Path Segment that @spec, a path that ends here, asks for. @held
 * is the one that the path has so far, or NULL.
 */
struct local_sid *psid_get(struct model *m, const struct path_spec *spec, struct local_sid *held,
			   struct err *err);
void psid_put(struct model *m, struct local_sid *psid);

#endif
