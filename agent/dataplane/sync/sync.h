/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The reconcilers: one for each kind of object in the model.
 *
 * sync_OBJECT() works out what the kernel should hold for one object, writes what
 * differs, and records the outcome in the object: a reason why it is down, or none. It
 * may be called at any time and any number of times. It returns false only if the kernel
 * refused something; an object that must wait for a link or a route is down, and no failure.
 * sync_OBJECT_drop() takes the object out of the kernel before the model frees it.
 *
 * A reconciler keeps what it has written in the object's backend_data, which it alone
 * reads. Whatever objects share is in resource/.
 *
 * A policy goes through four files. policy.c picks its best valid path. list.c plans each
 * segment list, by way of srv6.c or mpls.c. forward.c switches the kernel to those lists.
 * steer.c then points the steered prefixes at the policy's nexthop, or at one of service.c's.
 * colored.c does the same for BGP's prefixes, by a pattern from steer.c.
 *
 * This header is for the files above, which drive all the reconcilers.
 */
#ifndef DATAPLANE_SYNC_SYNC_H
#define DATAPLANE_SYNC_SYNC_H

#include "dataplane/sync/classifier.h"
#include "dataplane/sync/colored.h"
#include "dataplane/sync/direct.h"
#include "dataplane/sync/failover.h"
#include "dataplane/sync/function.h"
#include "dataplane/sync/iface.h"
#include "dataplane/sync/list.h"
#include "dataplane/sync/node.h"
#include "dataplane/sync/peer.h"
#include "dataplane/sync/policy.h"
#include "dataplane/sync/selector.h"
#include "dataplane/sync/service.h"
#include "dataplane/sync/sid.h"
#include "dataplane/sync/steer.h"
#include "dataplane/sync/tunnel.h"
#include "dataplane/sync/xdp.h"

#endif
