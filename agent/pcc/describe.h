/* SPDX-License-Identifier: GPL-2.0 */
/* Describes a path as a PCEP item, in the forms that each PCE understands. */
#ifndef PCC_DESCRIBE_H
#define PCC_DESCRIBE_H

#include "pcc/lsp.h"

struct report {
	struct pcep_item item;
	struct protection protection;
	struct segment ero[MAX_PATH_LISTS][MAX_LIST_SEGMENTS];
	struct segment rro[MAX_PATH_LISTS][MAX_LIST_SEGMENTS];
};

struct addr describe_source(const struct pce *pce, const struct lsp *lsp);
struct constraints describe_constraints(const struct pce *pce, const struct path_spec *spec);
/* Adds the policy's colour to @item, in whichever forms @pce reads. */
void describe_policy(const struct pce *pce, const struct lsp *lsp, struct pcep_item *item);
void describe_report(const struct pce *pce, const struct lsp *lsp, uint32_t srp_id,
		     struct report *r);

#endif
