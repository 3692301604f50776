// SPDX-License-Identifier: GPL-2.0
#include "dataplane/sync/mpls.h"

#include <errno.h>

#include "dataplane/sync/sid.h"
#include "dataplane/sync/tunnel.h"
#include "policy/function.h"

static bool push(struct label_stack *stack, uint32_t label, struct err *err)
{
	if (stack->count == MAX_ROUTE_LABELS)
		return fail(err, ERR_TOO_DEEP, "the stack has more than %d labels",
			    MAX_ROUTE_LABELS);
	stack->labels[stack->count++] = label;
	return true;
}

static void take_nexthops(struct plan *plan, const struct hop *hop)
{
	plan->count = hop->count;
	plan->link_mtu = hop->mtu;
	for (uint32_t i = 0; i < hop->count; i++) {
		plan->nexthops[i] = hop->nexthops[i];
		if (!hop->nexthops[i].gateway.family && hop->key.kind != HOP_LABEL)
			plan->nexthops[i].gateway = hop->key.addr;
	}
}

/* Gives @nh the label that it expects for the prefix SID of @target. */
static bool push_prefix_sid(const struct srdb *db, const struct srdb_entry *target,
			    struct nexthop *nh, struct err *err)
{
	const struct srdb_entry *reader = srdb_find_router(db, &nh->gateway);
	uint32_t label, count;

	if (!reader)
		return fail(err, ERR_NO_SRGB, "the SRGB of the next hop %s is not known",
			    addr_str(&nh->gateway));
	return resolve_prefix_sid(db, target, reader, &label, &count, err) &&
	       (!count || push(&nh->out, label, err));
}

/* Whether the first segment leaves by a next hop, or ends at this very node. */
enum first_hop {
	FIRST_FAILED,
	FIRST_FORWARDED,
	FIRST_LOCAL
};

static enum first_hop by_tunnel(struct resources *res, const struct tunnel *tunnel,
				struct list_data *data, struct plan *plan, struct err *err)
{
	const struct srdb *db = &res->model->srdb;
	struct nexthop *nh = &plan->nexthops[0];

	if (tunnel->reason) {
		err_set(err, ERR_NO_ROUTE, "%s", tunnel->reason);
		return FIRST_FAILED;
	}
	*nh = sync_tunnel_nexthop(res, tunnel);
	if (!resolve_prefix_sid(db, tunnel->to, srdb_far_end(db, tunnel->to), nh->out.labels,
				&nh->out.count, err) ||
	    !sync_tunnel_share_mtu(res, tunnel, &data->path_mtu, err))
		return FIRST_FAILED;
	plan->count = 1;
	plan->link_mtu = tunnel->mtu + sync_tunnel_overhead(tunnel);
	plan->tunnel_overhead = sync_tunnel_overhead(tunnel);
	return FIRST_FORWARDED;
}

static enum first_hop by_node(struct resources *res, const struct srdb_entry *target,
			      struct list_data *data, struct plan *plan, struct err *err)
{
	const struct hop_key key = { .kind = HOP_ADDRESS, .addr = target->local };
	uint32_t kept = 0;

	if (!hop_use(&res->hops, &data->route_hop, &key, err))
		return FIRST_FAILED;
	if (data->route_hop->state == HOP_LOCAL)
		return FIRST_LOCAL;
	if (target->tunnel)
		return by_tunnel(res, target->tunnel, data, plan, err);
	take_nexthops(plan, data->route_hop);
	err_set(err, ERR_NO_ROUTE, "no route to %s, the owner of the first SID",
		addr_str(&key.addr));
	for (uint32_t i = 0; i < plan->count; i++)
		if (push_prefix_sid(&res->model->srdb, target, &plan->nexthops[i], err))
			plan->nexthops[kept++] = plan->nexthops[i];
	plan->count = kept;
	return kept ? FIRST_FORWARDED : FIRST_FAILED;
}

/* An adjacency of ours needs no label: the packet just leaves by it. */
static enum first_hop by_adjacency(struct resources *res, const struct nai *nai,
				   struct list_data *data, struct plan *plan, struct err *err)
{
	const struct hop_key key = {
		.kind = HOP_ADDRESS,
		.ifindex = nai->local_id,
		.addr = addr_make(nai_family(nai->type), nai->remote),
	};
	const struct hop *hop;

	if (!hop_use(&res->hops, &data->route_hop, &key, err))
		return FIRST_FAILED;
	hop = data->route_hop;
	if (!hop->count || (hop->nexthops[0].gateway.family && nai->type != NAI_UNNUMBERED)) {
		err_set(err, ERR_NO_ROUTE, "the first hop %s is not a neighbour on a working link",
			addr_str(&key.addr));
		return FIRST_FAILED;
	}
	take_nexthops(plan, hop);
	return FIRST_FORWARDED;
}

static enum first_hop by_kernel(struct resources *res, uint32_t label, struct list_data *data,
				struct plan *plan, struct err *err)
{
	const struct hop_key key = { .kind = HOP_LABEL, .label = label };

	if (!hop_use(&res->hops, &data->label_hop, &key, err))
		return FIRST_FAILED;
	if (data->label_hop->state == HOP_LOCAL)
		return FIRST_LOCAL;
	take_nexthops(plan, data->label_hop);
	err_set(err, ERR_NO_ROUTE, "no route for the first label %u", label);
	return plan->count ? FIRST_FORWARDED : FIRST_FAILED;
}

/* Where the packet leaves the node is not known yet, so the function's link gives the MTU. */
static enum first_hop by_function(struct resources *res, const struct local_sid *sid,
				  struct plan *plan, struct err *err)
{
	const struct link *link = link_by_name(
		&res->kernel.links, function_find(res->model, sid->spec.function)->spec.out.dev);

	if (sid->reason) {
		err_set(err, ERR_NO_ROUTE, "our label %u is down: %s", sid->spec.sid.value,
			sid->reason);
		return FIRST_FAILED;
	}
	plan->nexthops[0] = sync_sid_function_nexthop(res, sid);
	plan->count = 1;
	plan->link_mtu = link ? link->mtu : ETH_DATA_LEN;
	return FIRST_FORWARDED;
}

/* Returns the database's entry for the adjacency of this node that has @label, or NULL. */
static const struct srdb_entry *own_adjacency(struct resources *res, uint32_t label)
{
	const struct srdb_entry *entry;
	struct route route;

	for_each_hashed(entry, res->model->srdb.by_nai) {
		const struct sid *sid = &entry->spec.mpls;
		const uint32_t base = sid->kind == SID_INDEX ? res->model->node.srlb.first : 0;

		if (!nai_is_adjacency(entry->spec.nai.type) || !sid->kind ||
		    base + sid->value != label)
			continue;
		if (!route_lookup(&res->kernel.nl, &entry->local, entry->spec.nai.local_id,
				  SRPCC_MARK, &route, NULL))
			continue;
		if (route.type == RTN_LOCAL)
			return entry;
	}
	return NULL;
}

/* Returns the database's entry for the prefix SID @sid, as this node would read it, or NULL. */
static const struct srdb_entry *find_prefix_sid(const struct model *m, const struct segment *seg,
						const struct sid *sid)
{
	const struct label_range *srgb = &m->node.srgb;
	const struct srdb_entry *entry = NULL;

	if (sid->kind == SID_INDEX)
		entry = srdb_find_index(&m->srdb, sid->value);
	else if (range_has(srgb, sid->value))
		entry = srdb_find_index(&m->srdb, sid->value - srgb->first);
	else if (seg->nai.type && !nai_is_adjacency(seg->nai.type))
		entry = srdb_find(&m->srdb, &seg->nai);
	if (entry && entry->spec.mpls.kind == SID_INDEX)
		return entry;
	return sid->kind == SID_LABEL && !srgb->first ? srdb_find_tunnel(m, sid->value) : NULL;
}

/* A later node may put the packet into a tunnel, and it must then still fit a link like ours. */
static void allow_for_tunnel(const struct model *m, const struct segment *seg,
			     const struct sid *sid, struct plan *plan)
{
	const struct srdb_entry *entry =
		find_prefix_sid(m, seg, seg->sid.kind == SID_INDEX ? &seg->sid : sid);

	if (entry && entry->tunnel)
		plan->tunnel_overhead =
			MAX(plan->tunnel_overhead, sync_tunnel_overhead(entry->tunnel));
}

/*
 * Finds the next hops of the first segment, in the SR database or else in the kernel's MPLS
 * table.
 */
static enum first_hop first_hop(struct resources *res, const struct segment *seg, struct sid *sid,
				struct list_data *data, struct plan *plan, struct err *err)
{
	const struct model *m = res->model;
	const struct label_range *srgb = &m->node.srgb;
	const struct local_sid *own = local_sid_find(m, sid);
	const struct srdb_entry *entry = find_prefix_sid(m, seg, sid);
	enum first_hop outcome = FIRST_FAILED;
	struct err kernel_err;

	if (own && own->spec.action == ACTION_FUNCTION)
		return by_function(res, own, plan, err);
	if (entry)
		outcome = by_node(res, entry, data, plan, err);
	if (sid->kind == SID_INDEX && range_has(srgb, srgb->first + sid->value))
		*sid = sid_from_label(srgb->first + sid->value);
	if (outcome != FIRST_FAILED || sid->kind == SID_INDEX)
		return outcome;

	outcome = by_kernel(res, sid->value, data, plan, entry ? &kernel_err : err);
	if (outcome != FIRST_FAILED || entry)
		return outcome;
	if (nai_is_adjacency(seg->nai.type))
		return by_adjacency(res, &seg->nai, data, plan, err);
	entry = own_adjacency(res, sid->value);
	if (!entry)
		return FIRST_FAILED;
	return by_adjacency(res, &entry->spec.nai, data, plan, err);
}

bool mpls_plan(struct resources *res, const struct path_spec *spec, const struct seglist *list,
	       struct list_data *data, struct plan *plan, struct err *err)
{
	struct sid *sids = plan->resolved.sids;
	enum first_hop outcome = FIRST_LOCAL;
	uint32_t next = 0, depth = 0;

	if (!settings_check_mpls(&res->settings, err))
		return false;
	plan->tunnel_overhead = 0;
	for (; outcome == FIRST_LOCAL; next++) {
		if (next == list->count)
			return fail(err, ERR_NO_ROUTE, "the path does not leave this node");
		outcome = first_hop(res, &list->segs[next], &sids[next], data, plan, err);
	}
	if (outcome == FIRST_FAILED)
		return false;
	if (sids[next - 1].kind == SID_INDEX && plan->nexthops[0].out.count)
		sids[next - 1] = sid_from_label(plan->nexthops[0].out.labels[0]);

	for (uint32_t i = 0; i < plan->count; i++) {
		struct label_stack *stack = &plan->nexthops[i].out;

		for (uint32_t n = next; n < list->count; n++)
			if (!push(stack, sids[n].value, err))
				return false;
		/*
		 * The Path Segment comes straight after the path's last label (RFC 9545
		 * section 2).
		 */
		if (list->psid.kind && !push(stack, list->psid.value, err))
			return false;
		if (spec_service(spec) && !push(stack, spec_service(spec)->value, err))
			return false;
		depth = MAX(depth, stack->count);
	}
	if (!plan->tunnel_overhead)
		path_mtu_release(&res->path_mtus, &data->path_mtu);
	for (uint32_t n = next; n < list->count; n++)
		allow_for_tunnel(res->model, &list->segs[n], &sids[n], plan);
	/* In a tunnel, an explicit null stands in for an empty stack. */
	plan->entry.len = MAX(depth, !!plan->tunnel_overhead) * LABEL_SIZE;
	plan->link_mtu -= MIN(plan->link_mtu, plan->tunnel_overhead);
	return true;
}

static bool write_route(struct resources *res, uint32_t label, uint16_t flags,
			const struct nexthop *nexthops, uint32_t count, struct err *err)
{
	struct nlmsghdr *msg =
		route_begin_label(&res->kernel.nl, RTM_NEWROUTE, NLM_F_CREATE | flags, label);

	route_put_nexthops(msg, nexthops, count);
	if (!netlink_talk(&res->kernel.nl, NULL, NULL, err))
		return fail_in(err, "the kernel refused the route of label %u", label);
	return true;
}

/* Allocates a label and writes its route. Labels go from the top down, skipping those in use. */
static bool alloc_label(struct resources *res, struct local_label *own,
			const struct nexthop *nexthops, uint32_t count, struct err *err)
{
	const struct node *node = &res->model->node;
	const uint32_t size = res->settings.now.platform_labels;

	for (;;) {
		const uint32_t id = id_alloc(&res->ids, ID_LABEL, own->owner, err);
		const uint32_t label = size - id;
		const struct sid sid = sid_from_label(label);

		if (!id)
			return false;
		if (id + SRPCC_LABEL_BOUND >= size) {
			id_free(&res->ids, ID_LABEL, id);
			return fail(err, ERR_LIMIT,
				    "no label is free below net.mpls.platform_labels");
		}
		/* The ID of such a label stays taken, so that it is not tried again. */
		if (range_has(&node->srgb, label) || range_has(&node->srlb, label) ||
		    local_sid_find(res->model, &sid)) {
			id_disown(&res->ids, ID_LABEL, id);
			continue;
		}
		if (write_route(res, label, NLM_F_EXCL, nexthops, count, err)) {
			*own = (struct local_label){ id, label, own->owner };
			return true;
		}
		if (err->errnum != EEXIST) {
			id_free(&res->ids, ID_LABEL, id);
			return false;
		}
		id_disown(&res->ids, ID_LABEL, id);
	}
}

static void abandon_label(struct resources *res, struct local_label *own)
{
	if (own->id)
		id_disown(&res->ids, ID_LABEL, own->id);
	own->id = 0;
}

static bool install_label(struct resources *res, struct local_label *own,
			  const struct nexthop *nexthops, uint32_t count, struct err *err)
{
	const uint64_t digest = digest_add(DIGEST_INIT, nexthops, count * sizeof(*nexthops));
	struct route route;
	bool ok;

	if (own->label >= (uint32_t)res->settings.now.platform_labels)
		abandon_label(res, own);
	if (own->id && route_lookup_label(&res->kernel.nl, own->label, &route)) {
		/* Another owner has replaced it: leave that route alone. */
		if (route.protocol != RTPROT_SRPCC)
			abandon_label(res, own);
		else if (own->digest == digest && route.count == count && !res->kernel.inventory)
			return true;
	}
	if (own->id)
		ok = write_route(res, own->label, NLM_F_REPLACE, nexthops, count, err);
	else
		ok = alloc_label(res, own, nexthops, count, err);
	if (!ok)
		return false;
	own->digest = digest;
	return true;
}

/* RFC 9256 section 4.1: unlabelled packets of a family may get its explicit null first. */
static bool install_null(struct resources *res, struct local_label *own, uint32_t null,
			 const struct plan *plan, struct err *err)
{
	struct nexthop nexthops[MAX_NEXTHOPS];

	for (uint32_t i = 0; i < plan->count; i++) {
		nexthops[i] = plan->nexthops[i];
		if (!push(&nexthops[i].out, null, err))
			return false;
	}
	return install_label(res, own, nexthops, plan->count, err);
}

bool mpls_install(struct resources *res, enum enlp enlp, uint64_t owner, struct list_data *data,
		  struct plan *plan, struct err *err)
{
	const bool null4 = enlp == ENLP_IPV4 || enlp == ENLP_BOTH;
	const bool null6 = enlp == ENLP_IPV6 || enlp == ENLP_BOTH;
	struct local_label *own;

	if (!data->labels)
		data->labels = calloc(SRPCC_PAYLOAD_MAX, sizeof(*data->labels));
	own = data->labels;
	if (!own)
		return no_memory(err);
	for (size_t i = 0; i < SRPCC_PAYLOAD_MAX; i++)
		own[i].owner = owner + i;
	if (!install_label(res, &own[SRPCC_PAYLOAD_MPLS], plan->nexthops, plan->count, err))
		return false;
	if (null4 && !install_null(res, &own[SRPCC_PAYLOAD_IPV4], LABEL_IPV4_NULL, plan, err))
		return false;
	if (null6 && !install_null(res, &own[SRPCC_PAYLOAD_IPV6], LABEL_IPV6_NULL, plan, err))
		return false;

	plan->entry.label[SRPCC_PAYLOAD_MPLS] = own[SRPCC_PAYLOAD_MPLS].label;
	plan->entry.label[SRPCC_PAYLOAD_IPV4] = own[null4 ? SRPCC_PAYLOAD_IPV4 : 0].label;
	plan->entry.label[SRPCC_PAYLOAD_IPV6] = own[null6 ? SRPCC_PAYLOAD_IPV6 : 0].label;
	plan->entry.len += null4 || null6 ? LABEL_SIZE : 0;
	plan->entry.mtu = plan->link_mtu;
	return true;
}

void mpls_release(struct resources *res, struct list_data *data)
{
	for (size_t i = 0; data->labels && i < SRPCC_PAYLOAD_MAX; i++)
		if (data->labels[i].id)
			deferred_free_label(&res->deferred, data->labels[i].id,
					    data->labels[i].label);
	free(data->labels);
}
