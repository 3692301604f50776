/* SPDX-License-Identifier: GPL-2.0 */
/*
 * SR-MPLS over UDP (RFC 8663). A tunnel has an entry in a map, with the next hops of the far
 * node's address. It also has a route for its label, by which a forwarder sends packets on.
 */
#ifndef DATAPLANE_SYNC_TUNNEL_H
#define DATAPLANE_SYNC_TUNNEL_H

#include "dataplane/resource/resource.h"
#include "policy/srdb.h"

void sync_tunnel(struct model *m, struct tunnel *tunnel);
void sync_tunnel_drop(struct model *m, struct tunnel *tunnel);
/* Reconciles the tunnels whose way has changed, or @all. */
void sync_tunnels(struct resources *res, bool all);
/* Deletes the entries of tunnels that have gone. Their lists must have moved elsewhere first. */
void sync_tunnels_sweep(struct resources *res);
/* Writes the addresses at which this node takes MPLS in UDP. */
void sync_tunnel_ends(struct resources *res);

/* Returns the octets that @tunnel adds to a labelled packet. */
uint32_t sync_tunnel_overhead(const struct tunnel *tunnel);
/* Returns the next hop that leads into @tunnel, with no label. */
struct nexthop sync_tunnel_nexthop(const struct resources *res, const struct tunnel *tunnel);
/* Points @ref at what has been learnt of the MTU of @tunnel, which is up. */
bool sync_tunnel_share_mtu(struct resources *res, const struct tunnel *tunnel,
			   struct path_mtu **ref, struct err *err);

#endif
