/* SPDX-License-Identifier: GPL-2.0 */
/* The selector of a 1+1 pair of Path Segments: its map entries, and what eBPF has chosen. */
#ifndef DATAPLANE_SYNC_SELECTOR_H
#define DATAPLANE_SYNC_SELECTOR_H

#include "dataplane/resource/resource.h"
#include "policy/local.h"

bool sync_selector_install(struct resources *res, const struct sid *secondary,
			   const struct selector_spec *spec, struct err *err);
void sync_selector_remove(struct resources *res, const struct sid *secondary,
			  const struct selector_spec *spec);
/* Tells eBPF whether any selector is left, so that it can skip the lookup. */
void sync_selectors_announce(struct resources *res);
/* Copies each selector's choice into the model. */
void sync_selectors_poll(struct model *m);

#endif
