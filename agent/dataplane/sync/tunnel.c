// SPDX-License-Identifier: GPL-2.0
#include "dataplane/sync/tunnel.h"

#include <netinet/ip.h>
#include <netinet/ip6.h>
#include <netinet/udp.h>

#include <bpf/bpf.h>

#include "kernel/map.h"
#include "lib/log.h"
#include "policy/local.h"
#include "policy/resolve.h"
#include "uapi/tunnel.h"

struct tunnel_data {
	struct hop *hop;
	struct hop *label_hop; /* tells when another owner's route comes or goes */
	struct path_mtu *path_mtu;
	struct addr source;
	uint32_t learnt_mtu;
	uint32_t label; /* whose route we have written, or 0 */
};

static uint32_t key_of(const struct tunnel *tunnel)
{
	return tunnel->to->spec.mpls.value;
}

uint32_t sync_tunnel_overhead(const struct tunnel *tunnel)
{
	return sizeof(struct udphdr) + (tunnel->to->local.family == AF_INET ?
						sizeof(struct iphdr) :
						sizeof(struct ip6_hdr));
}

struct nexthop sync_tunnel_nexthop(const struct resources *res, const struct tunnel *tunnel)
{
	return (struct nexthop){ .ifindex = res->anchor.ifindex,
				 .gateway = gateway_mac(SRPCC_JOB_TUNNEL, key_of(tunnel)) };
}

bool sync_tunnel_share_mtu(struct resources *res, const struct tunnel *tunnel,
			   struct path_mtu **ref, struct err *err)
{
	const struct tunnel_data *data = tunnel->backend_data;

	return path_mtu_use_tunnel(&res->path_mtus, ref, &data->source, &tunnel->to->local, err);
}

/* Errors about our packets must come back, so the node's own name serves only if it is an address. */
static struct addr choose_source(struct model *m, const struct hop *hop)
{
	const struct node *node = &m->node;
	const struct addr *own = hop->key.addr.family == AF_INET ? &node->router_id : &node->source;

	return own->family && m->backend->has_address(m, own) ? *own : hop->source;
}

static bool plan_entry(struct resources *res, struct tunnel *tunnel, struct srpcc_tunnel *entry,
		       struct err *why)
{
	const struct addr *dst = &tunnel->to->local, *ipv6 = &res->model->node.source;
	struct tunnel_data *data = tunnel->backend_data;
	const struct hop *hop = data->hop;
	uint32_t mtu;

	if (hop->state != HOP_REACHABLE)
		return invalid(why, "no route to %s, where the tunnel ends", addr_str(dst));
	data->source = choose_source(res->model, hop);
	if (!addr_is_routable(&data->source))
		return invalid(why, "the tunnel to %s has no source address", addr_str(dst));
	if (!sync_tunnel_share_mtu(res, tunnel, &data->path_mtu, why))
		return false;
	data->learnt_mtu = data->path_mtu->mtu;
	mtu = MIN(hop->mtu, data->learnt_mtu ?: UINT32_MAX);
	*entry = (struct srpcc_tunnel){
		.src = map_addr_of(&data->source),
		.dst = map_addr_of(dst),
		.error_source = map_addr_of(ipv6->family ? ipv6 : &data->source),
		.mtu = MIN(mtu - MIN(mtu, sync_tunnel_overhead(tunnel)), SRPCC_MAX_TUNNEL_MTU),
		.is_ipv4 = dst->family == AF_INET,
		.count = MIN(hop->count, SRPCC_TUNNEL_HOPS),
	};
	for (uint32_t i = 0; i < entry->count; i++) {
		const struct nexthop *nh = &hop->nexthops[i];
		const struct addr *via = nh->gateway.family ? &nh->gateway : dst;

		entry->hops[i] = (struct srpcc_tunnel_hop){ nh->ifindex, via->family };
		memcpy(&entry->hops[i].addr, via->bytes, addr_size(via));
	}
	return true;
}

/* False, with the reason, if the tunnel is down. One that leads to this node needs no entry. */
static bool write_entry(struct resources *res, struct tunnel *tunnel, struct err *why)
{
	const struct hop_key to = { .kind = HOP_ADDRESS, .addr = tunnel->to->local };
	struct tunnel_data *data = tunnel->backend_data;
	const uint32_t key = key_of(tunnel);
	struct srpcc_tunnel entry;

	if (!settings_check_mpls(&res->settings, why) || !anchor_need(&res->anchor, why) ||
	    !hop_use(&res->hops, &data->hop, &to, why))
		return false;
	if (data->hop->state == HOP_LOCAL)
		return true;
	if (!plan_entry(res, tunnel, &entry, why) ||
	    !map_ensure(res->kernel.progs.tunnels, &key, &entry, sizeof(entry), "tunnels", why))
		return false;
	tunnel->mtu = entry.mtu;
	return true;
}

static void remove_route(struct resources *res, struct tunnel_data *data)
{
	if (data->label && !res->kernel.exiting)
		route_delete_label(&res->kernel.nl, data->label);
	data->label = 0;
}

/* This node pops its own label, and puts that of another as the other wants it. */
static bool plan_route(struct resources *res, const struct tunnel *tunnel, struct nexthop *nh,
		       struct err *why)
{
	const struct tunnel_data *data = tunnel->backend_data;
	const struct srdb *db = &res->model->srdb;

	*nh = sync_tunnel_nexthop(res, tunnel);
	if (data->hop->state == HOP_LOCAL) {
		nh->gateway = gateway_mac(SRPCC_JOB_STACK, 0);
		return true;
	}
	return resolve_prefix_sid(db, tunnel->to, srdb_far_end(db, tunnel->to), nh->out.labels,
				  &nh->out.count, why);
}

/* False, with the reason, if packets that come with the tunnel's label do not enter it. */
static bool write_route(struct resources *res, const struct tunnel *tunnel, struct err *why)
{
	const uint32_t label = srdb_tunnel_label(res->model, tunnel);
	const struct hop_key key = { .kind = HOP_LABEL, .label = label };
	const struct sid sid = sid_from_label(label);
	struct tunnel_data *data = tunnel->backend_data;
	struct nlmsghdr *msg;
	struct route route;
	struct nexthop nh;
	bool exists;

	if (label != data->label)
		remove_route(res, data);
	if (!label)
		return invalid(why, "no SRGB has room for its index");
	if (!hop_use(&res->hops, &data->label_hop, &key, why) || !plan_route(res, tunnel, &nh, why))
		return false;
	exists = route_lookup_label(&res->kernel.nl, label, &route);
	if (local_sid_find(res->model, &sid) || (exists && route.protocol != RTPROT_SRPCC)) {
		data->label = 0;
		return data->hop->state == HOP_LOCAL ||
		       invalid(why, "label %u has another route", label);
	}
	msg = route_begin_label(&res->kernel.nl, RTM_NEWROUTE,
				NLM_F_CREATE | (exists ? NLM_F_REPLACE : NLM_F_EXCL), label);
	route_put_nexthops(msg, &nh, 1);
	if (!netlink_talk(&res->kernel.nl, NULL, NULL, why))
		return fail_in(why, "the kernel refused the route of label %u", label);
	data->label = label;
	return true;
}

static void close_edge(struct resources *res)
{
	volatile __u32 *features = &res->kernel.progs.egress->features;

	if (res->model->srdb.tunnels || res->model->node.mpls_udp)
		*features |= SRPCC_HAS_TUNNELS;
	else
		*features &= ~SRPCC_HAS_TUNNELS;
}

void sync_tunnel(struct model *m, struct tunnel *tunnel)
{
	struct resources *res = resources_of(m);
	bool up, forwards = true;
	struct err why;

	if (!tunnel->backend_data)
		tunnel->backend_data = calloc(1, sizeof(struct tunnel_data));
	tunnel->mtu = 0;
	close_edge(res);
	up = tunnel->backend_data ? write_entry(res, tunnel, &why) : no_memory(&why);
	if (reason_set(&tunnel->reason, up ? NULL : why.msg))
		work_schedule(&res->work, WORK_POLICIES);
	if (up) {
		forwards = write_route(res, tunnel, &why) ||
			   fail_in(&why, "only this node's own policies use the tunnel");
	} else {
		map_delete(res->kernel.progs.tunnels, &(uint32_t){ key_of(tunnel) });
	}
	if (reason_set(&tunnel->warning, forwards ? NULL : why.msg) && !forwards)
		log_warn("srdb %s: %s", addr_str(&tunnel->to->local), why.msg);
}

void sync_tunnel_drop(struct model *m, struct tunnel *tunnel)
{
	struct tunnel_data *data = tunnel->backend_data;
	struct resources *res = resources_of(m);

	if (!data)
		return;
	remove_route(res, data);
	hop_release(&res->hops, &data->hop);
	hop_release(&res->hops, &data->label_hop);
	path_mtu_release(&res->path_mtus, &data->path_mtu);
	free(data);
}

static bool is_stale(const struct tunnel_data *data)
{
	return !data || (data->hop && data->hop->changed) ||
	       (data->label_hop && data->label_hop->changed) ||
	       (data->path_mtu && data->path_mtu->mtu != data->learnt_mtu);
}

void sync_tunnels(struct resources *res, bool all)
{
	struct tunnel *tunnel;

	DL_FOREACH(res->model->srdb.tunnels, tunnel)
		if (all || is_stale(tunnel->backend_data))
			sync_tunnel(res->model, tunnel);
}

static bool is_tunnel(const void *key, void *model)
{
	const struct model *m = model;
	const struct srdb_entry *entry = srdb_find_index(&m->srdb, *(const uint32_t *)key);

	return entry && entry->tunnel;
}

void sync_tunnels_sweep(struct resources *res)
{
	map_filter(res->kernel.progs.tunnels, is_tunnel, res->model);
	close_edge(res);
}

/* The addresses that are in the map once a pass is over all have that pass's number. */
struct ends {
	struct resources *res;
	uint32_t pass;
};

/* An address in a VRF is a customer's, and the core cannot reach it. */
static void add_end(void *arg, const struct link *link, struct addr addr)
{
	const struct ends *ends = arg;
	const struct link *master = link_by_index(&ends->res->kernel.links, link->master);
	const struct srpcc_addr key = map_addr_of(&addr);
	struct err why;

	if (!addr_is_routable(&addr) || link->vrf_table || (master && master->vrf_table))
		return;
	if (!map_put(ends->res->kernel.progs.tunnel_ends, &key, &ends->pass, "tunnel ends", &why))
		log_warn("%s takes no MPLS in UDP: %s", addr_str(&addr), why.msg);
}

static bool is_end(const void *key, void *arg)
{
	const struct ends *ends = arg;
	uint32_t pass;

	return !bpf_map_lookup_elem(ends->res->kernel.progs.tunnel_ends, key, &pass) &&
	       pass == ends->pass;
}

void sync_tunnel_ends(struct resources *res)
{
	struct ends ends = { res, arc4random() };

	if (res->model->node.mpls_udp)
		links_visit_addresses(&res->kernel.links, add_end, &ends);
	map_filter(res->kernel.progs.tunnel_ends, is_end, &ends);
	close_edge(res);
}
