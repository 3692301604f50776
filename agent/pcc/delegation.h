/* SPDX-License-Identifier: GPL-2.0 */
/* Choosing the PCE for each path, and carrying out what the state machine in owner.h says. */
#ifndef PCC_DELEGATION_H
#define PCC_DELEGATION_H

#include "pcc/pcc.h"

/* Steps the state machine of @lsp. What changes is reported, saved and reviewed. */
void delegation_step(struct pcc *pcc, struct lsp *lsp, enum owner_event event, struct pce *pce);
/* Lets the redelegation time-out of @lsp run. False if nothing is to be decided about it yet. */
bool delegation_tick(struct pcc *pcc, struct lsp *lsp);
/* Offers @lsp to the best PCE if @may_offer, or else lets it expire, which may free it. */
void delegation_review(struct pcc *pcc, struct lsp *lsp, bool may_offer, uint64_t now_ms);
/* Whether the configured path @lsp is to be delegated, and some PCE could have it now. */
bool delegation_has_taker(const struct pcc *pcc, const struct lsp *lsp);
/* Follows the operator's edit of a configured path. */
void delegation_edited(struct pcc *pcc, struct lsp *lsp);
/* Whether @pce may initiate a path under the name of @lsp, in its place (RFC 8281 section 5.3). */
bool delegation_yields_name(const struct lsp *lsp, const struct pce *pce);

void delegation_session_up(struct pce *pce);
void delegation_session_down(struct pce *pce);
/* Applies new time-outs of @pce to the paths that it has lost. */
void delegation_retime(const struct pce *pce);
/* Takes every path from @pce, whose session is down, and deletes those that it initiated. */
void delegation_forget(struct pce *pce);

#endif
