/* SPDX-License-Identifier: GPL-2.0 */
/* From a chain's route, in any of its forms, to a list that has a SID for every function. */
#ifndef POLICY_EXPAND_H
#define POLICY_EXPAND_H

#include "policy/spec.h"

/* Rewrites @list, with its segments in @buf, of MAX_LIST_SEGMENTS. */
bool chain_expand(struct model *m, const struct path_spec *spec, struct seglist *list,
		  struct segment *buf, struct err *err);

#endif
