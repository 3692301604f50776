/* SPDX-License-Identifier: GPL-2.0 */
/* Reconciling an interface: our tc filters on it, and perhaps XDP ahead of them. */
#ifndef DATAPLANE_SYNC_IFACE_H
#define DATAPLANE_SYNC_IFACE_H

#include "dataplane/resource/resource.h"
#include "policy/iface.h"

bool sync_iface(struct model *m, struct iface *iface, struct err *err);
void sync_iface_drop(struct model *m, struct iface *iface);
/* Looks at the XDP interfaces again. What a driver can do changes without an event. */
void sync_ifaces_poll(struct resources *res);

#endif
