// SPDX-License-Identifier: GPL-2.0
#include "dataplane/sync/peer.h"

#include <stdlib.h>

#include <bpf/bpf.h>

#include "kernel/map.h"
#include "lib/log.h"
#include "policy/iface.h"

struct peer_data {
	struct hop *hop;
	bool indexed;
};

/* A session that takes over from an automatic one has its key for a moment. */
static void unindex(struct resources *res, const struct peer *peer)
{
	const struct srpcc_peer_key *key = &res->kernel.progs.peers[peer->route.slot].key;
	struct peer_data *data = peer->backend_data;
	uint32_t slot;

	if (data->indexed && !bpf_map_lookup_elem(res->kernel.progs.peer_slots, key, &slot) &&
	    slot == peer->route.slot)
		map_delete(res->kernel.progs.peer_slots, key);
	data->indexed = false;
}

static bool publish(struct resources *res, const struct peer *peer, struct err *err)
{
	const struct peer_route *route = &peer->route;
	const struct srpcc_peer_key key = { map_addr_of(&peer->spec.key.addr), route->link };
	struct srpcc_peer *entry = &res->kernel.progs.peers[route->slot];
	struct peer_data *data = peer->backend_data;

	entry->min_ttl = route->link ? BFD_TTL : peer->spec.min_ttl;
	entry->local = map_addr_of(&route->source);
	if (data->indexed && !memcmp(&key, &entry->key, sizeof(key)))
		return true;
	unindex(res, peer);
	entry->key = key;
	if (peer->spec.key.dev[0] && !route->link)
		return true;
	data->indexed = map_ensure(res->kernel.progs.peer_slots, &key, &route->slot,
				   sizeof(route->slot), "BFD sessions", err);
	return data->indexed;
}

/* A multihop peer knows us by one address, which must not follow the route. */
static struct addr source_of(const struct model *m, const struct peer *peer, const struct hop *hop,
			     bool multihop)
{
	const struct addr *own =
		peer->spec.key.addr.family == AF_INET ? &m->node.router_id : &m->node.source;

	if (peer->spec.source.family)
		return peer->spec.source;
	return multihop && own->family ? *own : hop->source;
}

static bool check_source(const struct peer *peer, struct err *why)
{
	const struct peer_route *route = &peer->route;
	const struct addr *source = &route->source;

	if (route->link && !source->family)
		return invalid(why, "its link has no source address");
	if (route->link)
		return true;
	if (addr_is_routable(source))
		return true;
	return invalid(why,
		       "there is no source address that the peer can reach; see \"node set %s\"",
		       peer->spec.key.addr.family == AF_INET ? "router-id" : "source");
}

/* Returns the device that has the addresses for @link, which may be a port of a bridge or bond. */
static const struct link *addressed_device(struct resources *res, const struct link *link)
{
	while (link->master) {
		const struct link *master = link_by_index(&res->kernel.links, link->master);

		if (!master || master->vrf_table)
			break;
		link = master;
	}
	return link;
}

/*
 * Fills in the peer's route. What cannot be found now stays as it was, so that the packets of
 * a failing session are still recognised.
 */
static bool find_way(struct resources *res, struct peer *peer, struct err *why)
{
	const struct neighbor *key = &peer->spec.key;
	const struct link *link = key->dev[0] ? link_by_name(&res->kernel.links, key->dev) : NULL;
	/* An automatic session is single-hop if the peer is adjacent, and stays as it came up. */
	const bool undecided =
		!peer->configured &&
		(!peer->status.ups ||
		 (peer->route.link && !link_by_index(&res->kernel.links, peer->route.link)));
	struct peer_data *data = peer->backend_data;
	struct peer_route *route = &peer->route;
	const struct nexthop *nh;

	route->ifindex = 0;
	if (peer->configured || (undecided && !peer->status.ups))
		route->link = link ? addressed_device(res, link)->ifindex : 0;
	if (key->dev[0] && (!link || !link->running))
		return invalid(why, link ? "the link %s is down" : "there is no device %s",
			       key->dev);
	if (!hop_use(&res->hops, &data->hop,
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
	link = link_by_index(&res->kernel.links, route->link ?: nh->ifindex);
	if (!link || !link->ethernet)
		return invalid(why, "the way to %s is not by Ethernet", addr_str(&key->addr));
	route->nexthop = route->link || !nh->gateway.family ? key->addr : nh->gateway;
	route->source = source_of(res->model, peer, data->hop, !route->link);
	if (!check_source(peer, why))
		return false;
	route->ifindex = link->ifindex;
	return true;
}

static bool listen_on(struct resources *res, const struct link *link, struct err *err)
{
	return !link || !link->ethernet || hook_add(&res->hooks, PROGRAM_BFD, link->ifindex, err);
}

/* A multihop peer's packets may come by any way that leads to it, or by any added interface. */
static bool listen_for(struct resources *res, const struct peer *peer, bool *multihop,
		       struct err *err)
{
	const struct peer_data *data = peer->backend_data;

	if (peer->route.link)
		return listen_on(res, link_by_index(&res->kernel.links, peer->route.link), err);
	*multihop |= !peer->spec.key.dev[0];
	for (uint32_t i = 0; data && data->hop && i < data->hop->count; i++)
		if (!listen_on(res,
			       link_by_index(&res->kernel.links, data->hop->nexthops[i].ifindex),
			       err))
			return false;
	return true;
}

void sync_peers_listen(struct resources *res)
{
	const struct iface *iface;
	const struct peer *peer;
	bool multihop = false;
	struct err err;

	hooks_begin(&res->hooks, PROGRAM_BFD);
	for_each_hashed(peer, res->model->peers)
		listen_for(res, peer, &multihop, &err);
	for_each_hashed(iface, multihop ? res->model->ifaces : NULL)
		if (!listen_on(res, link_by_name(&res->kernel.links, iface->name), &err))
			log_warn("cannot receive BFD on %s: %s", iface->name, err.msg);
	hooks_end(&res->hooks, PROGRAM_BFD);
}

/* Takes from an earlier agent's entries what the failovers need until the protocol runs. */
static void resume(struct peer *peer, const struct programs *progs)
{
	const struct srpcc_liveness *live = &progs->liveness[peer->route.slot];
	const struct srpcc_peer *entry = &progs->peers[peer->route.slot];

	peer->status.ups = entry->ups;
	peer->status.failures = entry->failures;
	peer->status.failed =
		entry->deadline != SRPCC_UNWATCHED && entry->deadline < monotonic_ns();
	peer->status.heard = !peer->status.failed && live->state != BFD_ADMIN_DOWN;
	peer->status.signal = bfd_signal_of(live->diag);
	peer->route.link = entry->key.ifindex;
}

bool sync_peer(struct model *m, struct peer *peer, struct err *err)
{
	struct resources *res = resources_of(m);
	struct peer_route *route = &peer->route;
	const struct link *link, *port;
	bool multihop = false;

	if (res->kernel.exiting)
		return true;
	if (!peer->backend_data)
		peer->backend_data = calloc(1, sizeof(struct peer_data));
	if (!peer->backend_data)
		return no_memory(err);
	if (!route->slot)
		route->slot = id_alloc(&res->ids, ID_PEER, id_owner(&peer->spec.key), err);
	/* The anchor also tells a later agent that there are filters to clear. */
	if (!route->slot || !anchor_need(&res->anchor, err))
		return false;
	if (res->taking_over)
		resume(peer, &res->kernel.progs);
	if (find_way(res, peer, err))
		reason_set(&peer->reason, NULL);
	else
		reason_set(&peer->reason, err->msg);
	link = link_by_index(&res->kernel.links, route->link);
	port = link_by_name(&res->kernel.links, peer->spec.key.dev);
	route->no_carrier = (link && !link->running) || (port && !port->running);
	work_schedule(&res->work, WORK_LISTENERS);
	if (publish(res, peer, err) && listen_for(res, peer, &multihop, err))
		return true;
	reason_set(&peer->reason, err->msg);
	return false;
}

void sync_peers(struct resources *res, bool all)
{
	struct peer *peer;
	struct err ignored;

	for_each_hashed(peer, res->model->peers) {
		const struct peer_data *data = peer->backend_data;
		const struct peer_route before = peer->route;

		if (!all && !(data && data->hop && data->hop->changed))
			continue;
		sync_peer(res->model, peer, &ignored);
		if (memcmp(&before, &peer->route, sizeof(before)) != 0)
			model_notify(res->model,
				     &(struct model_event){ CHANGE_PEER_SETUP, .peer = peer });
	}
}

void sync_peer_drop(struct model *m, struct peer *peer)
{
	struct resources *res = resources_of(m);
	struct peer_data *data = peer->backend_data;

	if (!data)
		return;
	if (peer->route.slot && !res->kernel.exiting) {
		unindex(res, peer);
		programs_clear_peer(&res->kernel.progs, peer->route.slot);
		id_free(&res->ids, ID_PEER, peer->route.slot);
		work_schedule(&res->work, WORK_LISTENERS);
	}
	hop_release(&res->hops, &data->hop);
	free(data);
}
