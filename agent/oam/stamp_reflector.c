// SPDX-License-Identifier: GPL-2.0
/* The Session-Reflector. It is stateful, with a session for each Path Segment. */
#include "oam/stamp.h"

#include "kernel/map.h"
#include "oam/datagram.h"
#include "policy/local.h"

struct answer {
	struct stamp_reflection reflection;
	struct model *model;
	struct addr source;
	const struct policy *way_back;
};

static bool accept_node(struct stamp_reflection *r, const struct addr *addr)
{
	struct answer *answer = container_of(r, struct answer, reflection);

	if (!model_owns(answer->model, addr))
		return false;
	if (addr->family == r->sender.family)
		answer->source = *addr;
	return true;
}

static bool accept_binding(struct stamp_reflection *r, const struct sid *sid)
{
	struct answer *answer = container_of(r, struct answer, reflection);
	const struct local_sid *local = local_sid_find(answer->model, sid);

	if (!local || local->spec.action != ACTION_BINDING || !local->binding.policy->active)
		return false;
	answer->way_back = local->binding.policy;
	return true;
}

/*
 * While the reverse policy is down the reply is routed, so that a fault in one
 * direction does not keep the other from ever being found alive.
 */
static void choose_way(struct stamp *stamp, const struct policy *policy, struct datagram *d,
		       struct probe_route *route)
{
	const struct path *path = policy ? policy->active : NULL;
	const uint32_t list = path ? path_main_list(path) : 0;
	struct err ignored;

	if (!path || !probe_route_of(stamp->dp, path, list, route, &ignored))
		*route = (struct probe_route){ 0 };
	else if (route->plane == PLANE_MPLS && path->spec->lists[list].psid.kind)
		d->destination = stamp_loopback(d->destination.family);
}

void stamp_reflector_receive(struct stamp *stamp, const struct srpcc_probe_news *record,
			     struct datagram *d)
{
	const struct sid sid = map_key_to_sid(&record->psid);
	struct local_sid *psid = local_sid_find(stamp->model, &sid);
	const uint64_t offset = stamp_clock_offset();
	struct answer answer = {
		{ psid ? psid->psid.reflected : 0, offset, record->time + offset, record->ttl,
		  record->packets, d->source, accept_node, accept_binding },
		stamp->model,
	};
	uint8_t payload[SRPCC_MAX_PROBE];
	struct datagram reply = { .destination = d->source,
				  .source_port = d->destination_port,
				  .destination_port = d->source_port,
				  .payload = memcpy(payload, d->payload, d->len),
				  .len = d->len };
	struct probe_route route;
	struct err ignored;

	if (!psid || !stamp->config.reflector)
		return;
	answer.way_back = psid->psid.reverse;
	/* From its own port it might be another reflector's reply, and the two would never stop. */
	if (!addr_is_unicast(&d->source) || d->source_port == d->destination_port ||
	    !stamp_reflect(payload, d->len, &answer.reflection)) {
		stamp->counters.malformed++;
		return;
	}
	if (answer.reflection.silent)
		return;
	if (!answer.source.family)
		accept_node(&answer.reflection, &d->destination);
	reply.source =
		answer.source.family ? answer.source : probe_source_for(stamp->dp, &d->source);
	choose_way(stamp, answer.way_back, &reply, &route);
	if (!reply.source.family)
		return;
	if (!stamp_send(stamp, &route, &reply, route.plane ? answer.reflection.counter_at : 0,
			&ignored))
		return;
	psid->psid.reflected++;
	stamp->counters.reflected++;
}
