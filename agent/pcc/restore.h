/* SPDX-License-Identifier: GPL-2.0 */
/* Bringing the LSPs back from the saved state. */
#ifndef PCC_RESTORE_H
#define PCC_RESTORE_H

#include "pcc/pcc.h"

/* The configuration is restored between these two. From then on the LSPs are saved in @store. */
void pcc_restore_begin(struct pcc *pcc, struct store *store);
void pcc_restore_end(struct pcc *pcc);
void pcc_stop_saving(struct pcc *pcc);

#endif
