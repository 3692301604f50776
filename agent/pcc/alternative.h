/* SPDX-License-Identifier: GPL-2.0 */
/* A message may give several routes for one path, in order of preference. One of them is taken. */
#ifndef PCC_ALTERNATIVE_H
#define PCC_ALTERNATIVE_H

#include "pcc/lsp.h"

/*
 * Returns @item with only the first route that would work now, or else the first that is
 * acceptable, or else the first. Nothing is installed. @base is what @item is to change, and
 * @lsp is optional. The result is @item or @buf.
 */
const struct pcep_item *alternative_choose(struct pce *pce, const struct pcep_item *item,
					   const struct lsp *lsp, const struct path_spec *base,
					   struct pcep_item *buf);
/* Whether the route in @spec gives what the operator has asked of the configured @path. */
bool alternative_meets_request(const struct path *path, const struct path_spec *spec,
			       struct pcep_fault *fault);

#endif
