/* SPDX-License-Identifier: GPL-2.0 */
/* Reconciling a BFD peer: the route to it, and the filters and map entry that receive its packets. */
#ifndef DATAPLANE_SYNC_PEER_H
#define DATAPLANE_SYNC_PEER_H

#include "dataplane/resource/resource.h"
#include "policy/peer.h"

bool sync_peer(struct model *m, struct peer *peer, struct err *err);
void sync_peer_drop(struct model *m, struct peer *peer);
/* Reconciles the peers whose first hop has changed, or with @all every peer. */
void sync_peers(struct resources *res, bool all);
/* Puts the BFD filter on the devices by which a peer's packets may come, and on no others. */
void sync_peers_listen(struct resources *res);

#endif
