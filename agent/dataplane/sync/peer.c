// SPDX-License-Identifier: GPL-2.0
/* Reconciling a BFD peer: the way to it, and the hooks and map entry that receive its packets. */
#include "dataplane/resource/hop.h"

#include <stdlib.h>

#include <bpf/bpf.h>

#include "lib/log.h"

struct peer_data {
	struct hop *hop;
	bool indexed;
};

/* A session that takes over from an automatic one has its key for a moment. */
static void unindex(struct dataplane *dp, const struct peer *peer)
{
	const struct srpcc_peer_key *key = &dp->progs.peers[peer->route.slot].key;
	struct peer_data *data = peer->backend_data;
	uint32_t slot;

	if (data->indexed && !bpf_map_lookup_elem(dp->progs.peer_slots, key, &slot) &&
	    slot == peer->route.slot)
		map_delete(dp->progs.peer_slots, key);
	data->indexed = false;
}

static bool publish(struct dataplane *dp, const struct peer *peer, struct err *err)
{
	const struct peer_route *route = &peer->route;
	const struct srpcc_peer_key key = { map_addr_of(&peer->spec.key.addr), route->link };
	struct srpcc_peer *entry = &dp->progs.peers[route->slot];
	struct peer_data *data = peer->backend_data;

	entry->min_ttl = route->link ? BFD_TTL : peer->spec.min_ttl;
	entry->local = map_addr_of(&route->source);
	if (data->indexed && !memcmp(&key, &entry->key, sizeof(key)))
		return true;
	unindex(dp, peer);
	entry->key = key;
	if (peer->spec.key.dev[0] && !route->link)
		return true;
	data->indexed = map_ensure(dp->progs.peer_slots, &key, &route->slot, sizeof(route->slot),
				   "BFD sessions", err);
	return data->indexed;
}

/* A multihop peer knows us by one address, which must not follow the route. */
static struct addr source_of(const struct model *m, const struct peer *peer, const struct hop *hop,
			     bool multihop)
{
	const struct addr *own =
		peer->spec.key.addr.family == AF_INET ? &m->node.router_id : &m->node.source;

	return peer->spec.source.family ? peer->spec.source :
	       multihop && own->family	? *own :
					  hop->source;
}

/* Keeps what it cannot find now, so that the packets of a failing session still match. */
static bool find_way(struct dataplane *dp, struct peer *peer, struct err *why)
{
	const struct neighbor *key = &peer->spec.key;
	const struct link *link = key->dev[0] ? link_by_name(&dp->links, key->dev) : NULL;
	/* An automatic session is single-hop if the peer is adjacent, and stays as it came up. */
	const bool undecided = !peer->configured &&
			       (!peer->status.ups ||
				(peer->route.link && !link_by_index(&dp->links, peer->route.link)));
	struct peer_data *data = peer->backend_data;
	struct peer_route *route = &peer->route;
	const struct nexthop *nh;

	route->ifindex = 0;
	if (peer->configured || (undecided && !peer->status.ups))
		route->link = link ? link->ifindex : 0;
	if (key->dev[0] && (!link || !link->running))
		return invalid(why, link ? "the link %s is down" : "there is no device %s",
			       key->dev);
	if (!hop_use(dp, &data->hop,
		     &(struct hop_key){ HOP_ADDRESS, 0, undecided ? 0 : route->link, key->addr },
		     why))
		return false;
	if (data->hop->state != HOP_REACHABLE)
		return invalid(why,
			       data->hop->state == HOP_LOCAL ? "%s is this node" :
							       "there is no route to %s",
			       addr_str(&key->addr));
	nh = data->hop->nexthops;
	if (undecided && !nh->gateway.family)
		route->link = nh->ifindex;
	link = link_by_index(&dp->links, route->link ?: nh->ifindex);
	if (!link || !link->ethernet)
		return invalid(why, "the way to %s is not by Ethernet", addr_str(&key->addr));
	route->nexthop = route->link || !nh->gateway.family ? key->addr : nh->gateway;
	route->source = source_of(dp->model, peer, data->hop, !route->link);
	if (!route->source.family)
		return invalid(why, "there is no source address");
	route->ifindex = link->ifindex;
	return true;
}

static bool listen_on(struct dataplane *dp, const struct link *link, struct err *err)
{
	return !link || !link->ethernet || hook_add(dp, PROGRAM_BFD, link->ifindex, err);
}

/* A multihop peer's packets may come by any way that leads to it, or by any added interface. */
static bool listen_for(struct dataplane *dp, const struct peer *peer, bool *multihop,
		       struct err *err)
{
	const struct peer_data *data = peer->backend_data;

	if (peer->route.link)
		return listen_on(dp, link_by_index(&dp->links, peer->route.link), err);
	*multihop |= !peer->spec.key.dev[0];
	for (uint32_t i = 0; data && data->hop && i < data->hop->count; i++)
		if (!listen_on(dp, link_by_index(&dp->links, data->hop->nexthops[i].ifindex), err))
			return false;
	return true;
}

void peers_listen(struct dataplane *dp)
{
	const struct iface *iface;
	const struct peer *peer;
	bool multihop = false;
	struct err err;

	hooks_begin(dp, PROGRAM_BFD);
	for_each_hashed(peer, dp->model->peers)
		listen_for(dp, peer, &multihop, &err);
	for_each_hashed(iface, multihop ? dp->model->ifaces : NULL)
		if (!listen_on(dp, link_by_name(&dp->links, iface->name), &err))
			log_warn("cannot receive BFD on %s: %s", iface->name, err.msg);
	hooks_end(dp, PROGRAM_BFD);
}

/* Enough for the failovers, until the protocol runs. */
static void resume(struct peer *peer, const struct srpcc_peer *entry)
{
	peer->status.ups = entry->ups;
	peer->status.failures = entry->failures;
	peer->status.failed =
		entry->deadline != SRPCC_UNWATCHED && entry->deadline < monotonic_ns();
	peer->route.link = entry->key.ifindex;
}

bool sync_peer(struct model *m, struct peer *peer, struct err *err)
{
	struct dataplane *dp = dataplane_of(m);
	struct peer_route *route = &peer->route;
	bool multihop = false;

	if (dp->abandoning)
		return true;
	if (!peer->backend_data)
		peer->backend_data = calloc(1, sizeof(struct peer_data));
	if (!peer->backend_data)
		return no_memory(err);
	route->slot = route->slot ?: take_id(dp, ID_PEER, owner_of(&peer->spec.key), err);
	/* The anchor also tells a later agent that there are filters to clear. */
	if (!route->slot || !anchor_need(dp, err))
		return false;
	if (dp->adopting)
		resume(peer, &dp->progs.peers[route->slot]);
	reason_set(&peer->reason, find_way(dp, peer, err) ? NULL : err->msg);
	schedule(dp, WORK_LISTENERS);
	if (publish(dp, peer, err) && listen_for(dp, peer, &multihop, err))
		return true;
	reason_set(&peer->reason, err->msg);
	return false;
}

void peers_refresh(struct dataplane *dp, bool all)
{
	struct peer *peer;
	struct err ignored;

	for_each_hashed(peer, dp->model->peers) {
		const struct peer_data *data = peer->backend_data;
		const struct peer_route before = peer->route;

		if (!all && !(data && data->hop && data->hop->changed))
			continue;
		sync_peer(dp->model, peer, &ignored);
		if (memcmp(&before, &peer->route, sizeof(before)) != 0)
			model_notify(dp->model,
				     &(struct model_event){ CHANGE_PEER_SETUP, .peer = peer });
	}
}

void drop_peer(struct model *m, struct peer *peer)
{
	struct dataplane *dp = dataplane_of(m);
	struct peer_data *data = peer->backend_data;

	if (!data)
		return;
	if (peer->route.slot && !dp->abandoning) {
		unindex(dp, peer);
		memset(&dp->progs.peers[peer->route.slot], 0, sizeof(*dp->progs.peers));
		give_id(dp, ID_PEER, peer->route.slot);
		schedule(dp, WORK_LISTENERS);
	}
	hop_release(dp, &data->hop);
	free(data);
}
