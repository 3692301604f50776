/* SPDX-License-Identifier: GPL-2.0 */
/* Whether an SRv6 list can deliver its packets, as far as the behaviours of its SIDs are known. */
#ifndef POLICY_DELIVERY_H
#define POLICY_DELIVERY_H

#include "policy/resolve.h"

/* Returns the behaviour of @sid, which @seg resolves to. The SR database overrules the PCE. */
uint16_t delivery_behavior(const struct model *m, const struct segment *seg, const struct sid *sid);
struct known_sid delivery_know(const struct model *m, const struct segment *seg,
			       const struct sid *sid);

/*
 * Returns the service SIDs that take the place of the last segment of @list: any, if that
 * decapsulates, and those of its own locator, if it is End (RFC 9256 section 8.4).
 */
struct prefix delivery_replaced_by(const struct resolved *list);
/* Gives the entries that come before a service SID, which has @replaced the last segment or not. */
void delivery_stem(const struct model *m, const struct resolved *list, bool replaced,
		   struct wire_list *stem);
/* Ends @list with the path's own service SID. */
void delivery_add_service(const struct model *m, const struct sid *service, struct resolved *list);
/* False, with the reason, if every packet would be dropped on the way. Sets @list->needs_service. */
bool delivery_check(const struct model *m, const struct path_spec *spec, struct resolved *list,
		    struct err *why);
/* Returns what the active path of @policy may fail to deliver, or NULL. */
const char *delivery_warning(const struct model *m, const struct policy *policy);

#endif
