/* SPDX-License-Identifier: GPL-2.0 */
/* Whether an SRv6 list can deliver its packets, as far as the behaviours of its SIDs are known. */
#ifndef POLICY_DELIVERY_H
#define POLICY_DELIVERY_H

#include "policy/resolve.h"

/* Returns the behaviour of @sid, which @seg resolves to. The SR database overrules the PCE. */
uint16_t delivery_behavior(const struct model *m, const struct segment *seg, const struct sid *sid);
/* Puts the path's service SID at the end of the list, in place of a SID that decapsulates. */
void delivery_add_service(const struct model *m, const struct sid *service, struct resolved *list);
/* False, with the reason, if every packet would be dropped on the way. */
bool delivery_check(const struct model *m, const struct path_spec *spec,
		    const struct resolved *list, struct err *why);
/* Returns what the active path of @policy may fail to deliver, or NULL. */
const char *delivery_warning(const struct model *m, const struct policy *policy);

#endif
