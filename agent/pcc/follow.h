/* SPDX-License-Identifier: GPL-2.0 */
/* Keeping an LSP for each of the model's paths. */
#ifndef PCC_FOLLOW_H
#define PCC_FOLLOW_H

#include "pcc/pcc.h"

/* Called when @path is new or has changed. Queues a report of it for each PCE. */
void follow_path(struct pcc *pcc, struct path *path);
/* The path of @lsp is about to be freed. @lsp may be NULL. */
void follow_path_gone(struct pcc *pcc, struct lsp *lsp);

#endif
