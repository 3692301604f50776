// SPDX-License-Identifier: GPL-2.0
#include "policy/delivery.h"

#include "policy/path.h"
#include "policy/steer.h"
#include "policy/usid.h"

static uint16_t behavior_in_database(const struct model *m, const struct sid *sid)
{
	const struct srdb_entry *entry = srdb_find_sid(&m->srdb, sid);

	if (entry && entry->spec.behavior)
		return entry->spec.behavior;
	return srdb_find_decap(&m->srdb, sid) ? BEHAVIOR_END_DT46 : 0;
}

uint16_t delivery_behavior(const struct model *m, const struct segment *seg, const struct sid *sid)
{
	return behavior_in_database(m, sid) ?: seg->behavior;
}

struct known_sid delivery_know(const struct model *m, const struct segment *seg,
			       const struct sid *sid)
{
	const struct srdb_entry *entry = srdb_find_sid(&m->srdb, sid);
	struct known_sid known = { sid->addr, delivery_behavior(m, seg, sid), seg->structure };

	if (entry && entry->spec.structure.block)
		known.structure = entry->spec.structure;
	usid_know(m, &known);
	return known;
}

struct prefix delivery_replaced_by(const struct resolved *list)
{
	const struct known_sid *last = &list->known[list->list.count - 1];
	const struct addr addr = addr_make(AF_INET6, &last->addr);

	if (behavior_decapsulates(last->behavior))
		return prefix_make(addr, 0);
	return behavior_is_end(last->behavior) ? csid_locator(last) : prefix_make(addr, 128);
}

void delivery_stem(const struct model *m, const struct resolved *list, bool replaced,
		   struct wire_list *stem)
{
	csid_pack(list->known, list->list.count - replaced, m->node.compress, stem);
	stem->begins_compressed = m->node.compress && csid_is_compressible(list->known);
}

void delivery_add_service(const struct model *m, const struct sid *service, struct resolved *list)
{
	const struct addr addr = addr_make(AF_INET6, &service->addr);
	const struct prefix replacing = delivery_replaced_by(list);
	const bool replaced = prefix_covers(&replacing, &addr);

	list->count = list->list.count + !replaced;
	list->sids[list->count - 1] = *service;
	delivery_stem(m, list, replaced, &list->wire);
	csid_append(&list->wire, &service->addr);
}

/* A list may end in its node's End as long as it is meant for services, or may yet be. */
static bool takes_only_plain_traffic(const struct model *m, const struct path_spec *spec)
{
	const struct policy *policy = policy_find(m, &spec->key);

	if (policy && policy->services)
		return false;
	return spec->chain || spec->protection || spec->bsid_mode ||
	       (policy && policy_is_steered(policy));
}

bool delivery_check(const struct model *m, const struct path_spec *spec, struct resolved *list,
		    struct err *why)
{
	const uint32_t last = list->count - 1;
	uint16_t behavior;

	for (uint32_t i = 0; i < last; i++)
		if (behavior_decapsulates(list->known[i].behavior))
			return fail(
				why, ERR_NO_ROUTE,
				"segment %s decapsulates, so it drops packets that have further to go",
				sid_str(&list->sids[i]));
	if (spec_service(spec))
		return true;
	behavior = behavior_in_database(m, &list->sids[last]);
	if (!behavior &&
	    (spec->exact_behaviors || behavior_has_next_csid(list->known[last].behavior)))
		behavior = list->list.segs[last].behavior;
	list->needs_service = behavior_needs_next(behavior);
	if ((list->needs_service && takes_only_plain_traffic(m, spec)) ||
	    (behavior_refuses(behavior, AF_INET) && behavior_refuses(behavior, AF_INET6)))
		return fail(why, ERR_NO_ROUTE,
			    "the last segment %s has behaviour %u, which does not decapsulate IP",
			    sid_str(&list->sids[last]), behavior);
	return true;
}

static bool steers_family(const struct policy *policy, uint32_t family)
{
	const struct steer *steer;

	DL_FOREACH(policy->steers, steer)
		if (!steer->service && steer->key.prefix.addr.family == family)
			break;
	return steer;
}

static const char *warning_for(const struct policy *policy, const struct list_state *state,
			       uint16_t last)
{
	if (behavior_needs_next(last) && policy->services && !policy_has_plain_traffic(policy))
		return NULL;
	if (policy->services && (!last || last == BEHAVIOR_UNKNOWN))
		return "its last segment has no known behaviour; if it decapsulates, traffic with a service SID is lost until the SR database says so";
	if (state->needs_service)
		return "its last segment does not decapsulate, so it carries only traffic that has a service SID";
	if (behavior_needs_next(last))
		return "its PCE calls the last segment End, which would not decapsulate";
	if (behavior_refuses(last, AF_INET) && steers_family(policy, AF_INET))
		return "its last segment decapsulates only IPv6, and drops the IPv4 that is steered";
	if (behavior_refuses(last, AF_INET6) && steers_family(policy, AF_INET6))
		return "its last segment decapsulates only IPv4, and drops the IPv6 that is steered";
	return NULL;
}

const char *delivery_warning(const struct model *m, const struct policy *policy)
{
	const struct path *path = policy->active;
	struct segment buf[MAX_LIST_SEGMENTS];
	const char *warning = NULL;

	if (!path || path->spec->plane != PLANE_SRV6 || spec_service(path->spec))
		return NULL;
	for (uint32_t i = 0; i < path->spec->nlists && !warning; i++) {
		const struct seglist list = path_actual_list(path, i, buf);

		if (path->lists[i].valid) {
			const struct segment *last = &list.segs[list.count - 1];

			warning = warning_for(policy, &path->lists[i],
					      delivery_behavior(m, last, &last->sid));
		}
	}
	return warning;
}
