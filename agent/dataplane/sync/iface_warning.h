/* SPDX-License-Identifier: GPL-2.0 */
/* What hinders an interface that is up: its driver, its settings, and the router's other programs. */
#ifndef DATAPLANE_SYNC_IFACE_WARNING_H
#define DATAPLANE_SYNC_IFACE_WARNING_H

#include "dataplane/resource/resource.h"
#include "policy/iface.h"

/* Brings @iface->warning up to date, and logs a new one. */
void iface_warn(struct resources *res, struct iface *iface, const struct link *link);

#endif
