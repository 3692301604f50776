/* SPDX-License-Identifier: GPL-2.0 */
/* Adding and deleting PCEs, and handing on what the session with each receives. */
#ifndef PCC_SESSION_H
#define PCC_SESSION_H

#include "pcc/pce.h"

/* Adds the PCE, or changes the one of that name and restarts its session. */
bool pce_set(struct pcc *pcc, const struct pce_config *config, struct err *err);
/*
 * Gives @pce a new name, and keeps its session and its paths. A PCE that has that name gets
 * the old one in exchange. False without memory.
 */
bool pce_rename(struct pce *pce, const char *name);
/* Also deletes the paths that the PCE initiated, unless another PCE has adopted them. */
void pce_delete(struct pce *pce);

#endif
