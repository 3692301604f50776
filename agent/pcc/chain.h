/* SPDX-License-Identifier: GPL-2.0 */
/* The rules that a PCE's route must keep to be a chain (draft-xu-pce-sr-sfc-05 section 4.4). */
#ifndef PCC_CHAIN_H
#define PCC_CHAIN_H

#include "pcc/pce.h"
#include "policy/spec.h"

bool translate_is_chain(const struct pce *pce, const struct pcep_item *item,
			const struct path_spec *spec);
/* Gives @spec its chain, in @buf, and its plane. */
bool translate_chain(const struct pce *pce, const struct pcep_item *item, struct path_spec *spec,
		     struct chain *buf, struct pcep_fault *fault);

#endif
