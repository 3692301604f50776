/* SPDX-License-Identifier: GPL-2.0 */
/* Expanding a chain's route, in any of its forms, into a list with a SID for every function. */
#ifndef POLICY_EXPAND_H
#define POLICY_EXPAND_H

#include "policy/spec.h"

/* Rewrites @list. Its new segments go into @buf, which holds MAX_LIST_SEGMENTS. */
bool chain_expand(struct model *m, const struct path_spec *spec, struct seglist *list,
		  struct segment *buf, struct err *err);

#endif
