/* SPDX-License-Identifier: GPL-2.0 */
/* PCRpt: which paths each PCE is told of, and when. */
#ifndef PCC_REPORT_H
#define PCC_REPORT_H

#include "pcc/pcc.h"

/* Queues a report of @lsp for each PCE that should hear of it. */
void report_owe(struct pcc *pcc, struct lsp *lsp);
void report_owe_to(struct pce *pce, struct lsp *lsp);
/* Whether @pce would get a report of @lsp that was queued now. */
bool report_can_tell(const struct pce *pce, const struct lsp *lsp);
/* Queues the SR-MPLS paths for each PCE that is told what their labels stand for. */
void report_owe_labels(struct pcc *pcc);
void report_flush(struct pce *pce);
/* Reports @lsp at once, in answer to request @srp_id. @error is 0 or an enum pcep_lsp_error. */
void report_answer(struct pce *pce, struct lsp *lsp, uint32_t srp_id, uint32_t error);
void report_removal(struct pce *pce, struct lsp *lsp, uint32_t srp_id);
void report_unknown(struct pce *pce, uint32_t plsp_id, uint32_t srp_id);
void report_synchronise(struct pce *pce, uint32_t srp_id);
void report_forget(struct pce *pce);

#endif
