/* SPDX-License-Identifier: GPL-2.0 */
/* What a PCE asks of us: PCInitiate (RFC 8281) and PCUpd (RFC 8231). */
#ifndef PCC_REQUEST_H
#define PCC_REQUEST_H

#include "pcc/pcc.h"

void request_receive(struct pce *pce, enum pcep_type type, const struct pcep_item *item,
		     const struct pcep_fault *fault);

#endif
