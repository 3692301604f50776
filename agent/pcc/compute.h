/* SPDX-License-Identifier: GPL-2.0 */
/* Asking a PCE for a dynamic path: PCReq, PCRep and cancellation (RFC 5440). */
#ifndef PCC_COMPUTE_H
#define PCC_COMPUTE_H

#include "pcc/pcc.h"

/* Starts or gives up a request for @lsp, as is due. True if the path is not to be delegated yet. */
bool compute_review(struct pcc *pcc, struct lsp *lsp, uint64_t now_ms);
/* Follows the operator's edit of a configured path. */
void compute_edited(struct pcc *pcc, struct lsp *lsp);
/* Follows an update by the delegate, which is its verdict on the path. */
void compute_updated(struct pcc *pcc, struct lsp *lsp);
void compute_cancel(struct pcc *pcc, struct lsp *lsp);
void compute_reply(struct pce *pce, const struct pcep_item *item, const struct pcep_fault *fault);
void compute_notice(struct pce *pce, enum pcep_type type, const struct pcep_notice *notice);
void compute_session_down(struct pce *pce);

#endif
