/* SPDX-License-Identifier: GPL-2.0 */
/* Asking a PCE for a dynamic path: PCReq, PCRep and cancellation (RFC 5440). */
#ifndef PCC_COMPUTE_H
#define PCC_COMPUTE_H

#include "pcc/pcc.h"

bool pce_takes_requests(const struct pce *pce);
void compute_start(struct pce *pce, struct lsp *lsp);
/* Cancels the PCReq of @lsp if its deadline has passed. */
void compute_review(struct pcc *pcc, struct lsp *lsp, uint64_t now_ms);
void compute_cancel(struct pcc *pcc, struct lsp *lsp);
void compute_reply(struct pce *pce, const struct pcep_item *item, const struct pcep_fault *fault);
void compute_notice(struct pce *pce, enum pcep_type type, const struct pcep_notice *notice);
void compute_session_down(struct pce *pce);

#endif
