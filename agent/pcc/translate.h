/* SPDX-License-Identifier: GPL-2.0 */
/* Translates a PCE's item into a path_spec, and the model's errors into PCEP error codes. */
#ifndef PCC_TRANSLATE_H
#define PCC_TRANSLATE_H

#include "pcc/lsp.h"

struct translation {
	struct seglist lists[MAX_PATH_LISTS];
	struct protection protection;
	struct chain chain;
	struct pair_spec pair;
};

/* Whether @item would make this node the egress of its path, not the head-end. */
bool translate_is_tail(const struct pce *pce, const struct pcep_item *item);
bool translate_has_backup_pst(const struct pce *pce, const struct pcep_item *item);
/* Puts what @item says into @spec, which then points into @item and @buf. */
bool translate_item(struct pce *pce, const struct pcep_item *item, const struct lsp *lsp,
		    struct path_spec *spec, struct translation *buf, struct pcep_fault *fault);
void translate_error(const struct pce *pce, enum plane plane, const struct err *err,
		     struct pcep_fault *fault);

#endif
