// SPDX-License-Identifier: GPL-2.0
#include "dataplane/sync/srv6.h"

#include "lib/cursor.h"
#include "policy/local.h"
#include "uapi/srh.h"

/* Returns the number of the entries of @wire that are left out of the SRH. */
static uint32_t skipped_entries(const struct wire_list *wire, bool reduced, const struct sid *psid)
{
	/* A lone SID stays in the SRH beside a Path Segment, or Segments Left would point at that. */
	if (wire->count == 1)
		return !psid->kind && (reduced || wire->begins_compressed);
	return reduced;
}

void srv6_build_header(const struct node *node, const struct addr *source, bool reduced,
		       const struct wire_list *wire, const struct sid *psid,
		       struct srpcc_list *entry)
{
	const uint32_t skipped = skipped_entries(wire, reduced, psid);
	const uint32_t entries = wire->count - skipped + !!psid->kind;
	struct wr wr = wr_over(entry->header, sizeof(entry->header));

	wr_u32(&wr, 6U << 28);
	wr_u16(&wr, 0);
	wr_u8(&wr, IPPROTO_ROUTING);
	wr_u8(&wr, SRPCC_HOP_LIMIT);
	wr_addr(&wr, source);
	wr_bytes(&wr, &wire->entries[0], sizeof(struct in6_addr));
	if (entries) {
		const struct srh srh = {
			.hdrlen = 2 * entries,
			.type = SRH_ROUTING_TYPE,
			.segments_left = wire->count - 1,
			.last_entry = entries - 1,
			.flags = psid->kind ? node->codepoints.value[CP_SRH_P_FLAG] : 0,
		};

		wr_bytes(&wr, &srh, sizeof(srh));
	}
	for (uint32_t i = wire->count; i > skipped; i--)
		wr_bytes(&wr, &wire->entries[i - 1], sizeof(struct in6_addr));
	if (psid->kind)
		wr_bytes(&wr, &psid->addr, sizeof(psid->addr));
	entry->len = wr.len;
}

/* Whether a packet for this SID of ours goes on to its next segment from this node. */
static bool passes_through(const struct local_sid *sid)
{
	return !sid->reason &&
	       (sid->spec.action == ACTION_END || sid->spec.action == ACTION_FUNCTION);
}

/* The destination may be any container that begins with SID @i. */
static struct hop_key hop_of_sid(const struct resolved *segs, uint32_t i)
{
	struct prefix sid = { addr_make(AF_INET6, &segs->sids[i].addr), 128 };

	if (i < segs->list.count && IN6_ARE_ADDR_EQUAL(&sid.addr.v6, &segs->known[i].addr))
		sid = csid_prefix(&segs->known[i]);
	return (struct hop_key){ .kind = HOP_SID, .addr = sid.addr, .host_bits = 128 - sid.len };
}

/* Finds the first hop at which packets leave this node. A list may begin with SIDs of our own. */
static bool find_exit(struct resources *res, const struct resolved *segs, struct hop_key *key,
		      struct err *err)
{
	const struct local_sid *own = local_sid_find(res->model, &segs->sids[0]);
	const struct link *link;
	uint32_t i = 0;

	while (own && passes_through(own) && i + 1 < segs->count) {
		i++;
		own = local_sid_find(res->model, &segs->sids[i]);
	}
	*key = hop_of_sid(segs, i);
	if (!own)
		return true;
	if (own->reason)
		return fail(err, ERR_NO_ROUTE, "our SID %s is down: %s", sid_str(&own->spec.sid),
			    own->reason);
	if (own->spec.action != ACTION_END_X || i + 1 == segs->count)
		return fail(err, ERR_NO_ROUTE,
			    "the path does not leave this node: %s is its own %s",
			    sid_str(&own->spec.sid), action_name(own->spec.action));
	link = link_by_name(&res->kernel.links, own->spec.dev);
	*key = (struct hop_key){ HOP_ADDRESS, 0, link ? link->ifindex : 0, own->spec.nexthop };
	return true;
}

/* A service SID may stand in for End, or for a SID that decapsulates, and is then close to it. */
static struct prefix destinations_for(const struct known_sid *sid)
{
	if (behavior_decapsulates(sid->behavior) && !sid->structure.node)
		return prefix_make(addr_make(AF_INET6, &sid->addr), USUAL_BLOCK);
	if (behavior_decapsulates(sid->behavior) || behavior_is_end(sid->behavior))
		return csid_locator(sid);
	return csid_prefix(sid);
}

/* For a list whose header changes on the way, so that an error may quote another. */
static bool watch_segments(struct resources *res, const struct resolved *segs,
			   const struct addr *source, struct path_mtu *path_mtu, struct err *err)
{
	struct prefix prefixes[MAX_LIST_SEGMENTS];

	for (uint32_t i = 0; i < segs->list.count; i++)
		prefixes[i] = destinations_for(&segs->known[i]);
	return path_mtu_watch(&res->path_mtus, path_mtu, source, prefixes, segs->list.count, err);
}

static bool has_services(const struct resources *res, const struct path_spec *spec)
{
	const struct policy *policy =
		res->model->nservices ? policy_find(res->model, &spec->key) : NULL;

	return policy && policy->services;
}

bool srv6_plan(struct resources *res, const struct path_spec *spec, const struct seglist *list,
	       struct list_data *data, struct plan *plan, struct err *err)
{
	const struct node *node = &res->model->node;
	struct resolved *segs = &plan->resolved;
	const struct addr *source;
	const struct hop *hop;
	struct hop_key key;

	if (!find_exit(res, segs, &key, err) || !hop_use(&res->hops, &data->route_hop, &key, err))
		return false;
	hop = data->route_hop;
	if (hop->state == HOP_LOCAL)
		return fail(err, ERR_NO_ROUTE, "the first SID %s is an address of this node",
			    addr_str(&key.addr));
	if (hop->state == HOP_UNREACHABLE)
		return fail(err, ERR_NO_ROUTE, "no route to the first SID %s", addr_str(&key.addr));

	source = node->source.family ? &node->source : &hop->source;
	if (!in6_is_routable(&source->v6))
		return fail(err, ERR_NO_ROUTE,
			    "there is no source address; see \"node set source\"");
	srv6_build_header(node, source, spec->reduced, &segs->wire, &list->psid, &plan->entry);
	if (!path_mtu_use(&res->path_mtus, &data->path_mtu, &plan->entry, err))
		return false;
	if ((segs->wire.count < segs->count || segs->wire.pops_srh || has_services(res, spec)) &&
	    !watch_segments(res, segs, source, data->path_mtu, err))
		return false;
	plan->link_mtu = MIN(hop->mtu, data->path_mtu->mtu ?: UINT32_MAX);
	plan->entry.hints = (hop->ethernet ? SRPCC_HINT_ETHERNET : 0) |
			    (hop->one_way ? SRPCC_HINT_ONE_WAY : 0) |
			    MIN(plan->link_mtu, UINT16_MAX) << SRPCC_HINT_MTU_SHIFT;
	return true;
}
