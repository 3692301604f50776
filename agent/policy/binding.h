/* SPDX-License-Identifier: GPL-2.0 */
/* Binding SIDs (RFC 9256 section 6). */
#ifndef POLICY_BINDING_H
#define POLICY_BINDING_H

#include "policy/local.h"

/* Takes a reference to the binding SID that @spec asks for. The paths of a policy may share one. */
bool binding_get(struct model *m, struct policy *policy, const struct path_spec *spec,
		 struct local_sid **binding, struct err *err);
void binding_put(struct model *m, struct local_sid *local);

#endif
