/* SPDX-License-Identifier: GPL-2.0 */
/* Prints PCEP messages for people and scripts. */
#ifndef PCEP_PRINT_H
#define PCEP_PRINT_H

#include "pcep/notice.h"

/* Each of these functions adds fields to the row that is open in @o. */
void pcep_print_open(struct out *o, const struct pcep_open *open);
void pcep_print_constraints(struct out *o, const struct constraints *c);
void pcep_print_code(struct out *o, uint16_t code, const struct codepoints *cp);
/* Prints @message, which includes its header. If it is faulty, prints why and returns false. */
bool pcep_print_message(struct out *o, struct rd message, const struct pcep_dialect *dialect);

const char *pcep_oper_name(enum pcep_oper oper);

#endif
