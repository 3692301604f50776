/* SPDX-License-Identifier: GPL-2.0 */
/* The rules for a PCE's route to be a service chain (draft-xu-pce-sr-sfc-05 section 4.4). */
#ifndef PCC_CHAIN_H
#define PCC_CHAIN_H

#include "pcc/pce.h"
#include "policy/spec.h"

bool translate_is_chain(const struct pce *pce, const struct pcep_item *item,
			const struct path_spec *spec);
/* Builds the chain of @item in @buf, points @spec at it, and sets the data plane of @spec. */
bool translate_chain(const struct pce *pce, const struct pcep_item *item, struct path_spec *spec,
		     struct chain *buf, struct pcep_fault *fault);

#endif
