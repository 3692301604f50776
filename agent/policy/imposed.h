/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The rules for the SRv6 Path Segments that this node imposes
 * (draft-ietf-spring-srv6-path-segment-03 sections 3.1.1 and 6), and the set of them.
 */
#ifndef POLICY_IMPOSED_H
#define POLICY_IMPOSED_H

#include "policy/spec.h"

struct imposed_psid {
	struct in6_addr addr;
	uint32_t lists; /* that have it */
	UT_hash_handle hh;
};

/* These count the Path Segments of the lists of @spec in and out. */
bool imposed_get(struct model *m, const struct path_spec *spec, struct err *err);
void imposed_put(struct model *m, const struct path_spec *spec);

/* False if @psid is this node's locator and nothing more. */
bool imposed_check_function(const struct model *m, const struct sid *psid, struct err *err);
/* Whether @psid may be a Path Segment at all. */
bool imposed_check_value(const struct model *m, const struct sid *psid, struct err *err);
/* Whether @sid may be a segment, which it may not if it is known to be a Path Segment. */
bool imposed_check_segment(const struct model *m, const struct sid *sid, struct err *err);

#endif
