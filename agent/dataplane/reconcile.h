/* SPDX-License-Identifier: GPL-2.0 */
/* Carrying out the work that events and edits have scheduled. */
#ifndef DATAPLANE_RECONCILE_H
#define DATAPLANE_RECONCILE_H

#include "dataplane/resource/resource.h"

/* Reconciles the objects that @work, a set of enum work, names, and those whose first hop has changed. */
void reconcile_run(struct resources *res, unsigned int work);

#endif
