/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An audit writes the whole model again under an inventory. That repairs what others
 * have deleted and, in a new agent, takes over what the last one left.
 */
#ifndef DATAPLANE_AUDIT_H
#define DATAPLANE_AUDIT_H

#include "dataplane/resource/resource.h"

/* @found is optional. It is called with @res for each object of ours that the kernel has. */
bool audit_run(struct resources *res, netlink_reader *found, struct err *err);

#endif
