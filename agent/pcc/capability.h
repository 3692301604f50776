/* SPDX-License-Identifier: GPL-2.0 */
/* What we advertise to a PCE, whether its Open is acceptable, and what both ends support. */
#ifndef PCC_CAPABILITY_H
#define PCC_CAPABILITY_H

#include "pcc/pce.h"
#include "policy/spec.h"

void capability_offer(struct pce *pce, struct pcep_open *open);
bool capability_check(struct pcep_session *s, struct pcep_fault *fault);
/* Notes which encodings the PCE used in @item, so that our reports can use them too. */
void capability_learn(struct pce *pce, const struct pcep_item *item);
/* Whether both ends have advertised @plane. */
bool pce_speaks(const struct pce *pce, enum plane plane);
uint8_t pce_setup_type(const struct pce *pce, enum plane plane);
/* These are like pce_speaks() and pce_setup_type(), for a path that may be a chain. */
bool pce_knows(const struct pce *pce, const struct path_spec *spec);
uint8_t pce_path_setup_type(const struct pce *pce, const struct path_spec *spec);
bool pce_takes_chains(const struct pce *pce);
bool pce_takes_psid(const struct pce *pce, enum plane plane);
bool pce_takes_protection(const struct pce *pce);
bool pce_takes_pairs(const struct pce *pce);
bool pce_takes_association(const struct pce *pce);
/* Whether both ends set @flag in their SR Policy capability. */
bool pce_has_policy_flag(const struct pce *pce, enum pcep_srpolicy_flag flag);

#endif
