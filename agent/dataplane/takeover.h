/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Taking over from an earlier agent, under traffic. Every number that the kernel has in
 * use is reserved, an audit hands those numbers to their owners, and what is left over
 * is removed.
 */
#ifndef DATAPLANE_TAKEOVER_H
#define DATAPLANE_TAKEOVER_H

#include "dataplane/resource/resource.h"

bool takeover_run(struct resources *res, struct err *err);

#endif
