/* SPDX-License-Identifier: GPL-2.0 */
/* Steering routes. Most carry the policy's MTU, so that the kernel fragments and sends ICMP errors. */
#ifndef DATAPLANE_SYNC_STEER_H
#define DATAPLANE_SYNC_STEER_H

#include "dataplane/resource/resource.h"
#include "policy/steer.h"

bool sync_steer(struct model *m, struct steer *steer, struct err *err);
void sync_steer_drop(struct model *m, struct steer *steer);

#endif
