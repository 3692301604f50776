/* SPDX-License-Identifier: GPL-2.0 */
/* Refusing a PCE's request or reply. */
#ifndef PCC_REFUSE_H
#define PCC_REFUSE_H

#include "pcc/pce.h"

/* Logs the refusal, and keeps it for "pce show". */
void refuse_note(struct pce *pce, const struct pcep_fault *fault);
/* Calls refuse_note(), sends the PCErr, and closes the session if the RFCs ask for that. */
void refuse_request(struct pce *pce, const struct pcep_item *item, const struct pcep_fault *fault);

#endif
