/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The rules for the SRv6 Path Segments that this node imposes
 * (draft-ietf-spring-srv6-path-segment-03 sections 3.1.1 and 6), and the set of them.
 *
 * Of two edits that conflict, the later is refused, whichever that is. So "config show" prints
 * nothing that would be refused when it is read back in another order.
 */
#ifndef POLICY_IMPOSED_H
#define POLICY_IMPOSED_H

#include "policy/spec.h"

struct imposed_sid {
	struct in6_addr addr;
	uint32_t as_psid; /* the lists that have it as their Path Segment */
	uint32_t as_segment; /* the places where the operator's paths have it as a segment */
	UT_hash_handle hh;
};

/* These count the SIDs of @spec in and out. */
bool imposed_get(struct model *m, const struct path_spec *spec, struct err *err);
void imposed_put(struct model *m, const struct path_spec *spec);

/* Each is false if a Path Segment would be this node's locator and nothing more. */
bool imposed_check_function(const struct model *m, const struct sid *psid, struct err *err);
bool imposed_check_locator(const struct model *m, const struct prefix *locator, struct err *err);
/* Whether this node may have @sid, as a Path Segment if @is_psid and otherwise as a SID. */
bool imposed_check_own(const struct model *m, const struct sid *sid, bool is_psid, struct err *err);
/* Whether @psid may be a Path Segment at all. */
bool imposed_check_value(const struct model *m, const struct sid *psid, struct err *err);
/* Whether @sid may be a segment, which it may not if it is known to be a Path Segment. */
bool imposed_check_segment(const struct model *m, const struct sid *sid, struct err *err);

#endif
