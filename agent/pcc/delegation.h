/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Who controls each path, and what becomes of it when that PCE is lost
 * (RFC 8231 section 5.7, RFC 8281 section 6).
 */
#ifndef PCC_DELEGATION_H
#define PCC_DELEGATION_H

#include "pcc/pcc.h"

/* Decides what is next for @lsp: a request, a delegation, or its end after a time-out. */
void delegation_review(struct review_queue *queue, struct lsp *lsp, uint64_t now);
void delegation_set(struct pcc *pcc, struct lsp *lsp, struct pce *pce);
void delegation_return(struct pce *pce, struct lsp *lsp);
void delegation_session_up(struct pce *pce);
void delegation_session_down(struct pce *pce);
/* Recomputes when the paths that @pce lost expire, after its state time-out has been changed. */
void delegation_retime(const struct pce *pce);
void delegation_restored(struct pcc *pcc);
void delegation_timed_out(struct pce *pce);
void delegation_forget(struct pce *pce);

#endif
