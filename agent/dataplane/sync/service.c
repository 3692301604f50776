// SPDX-License-Identifier: GPL-2.0
#include "dataplane/sync/service.h"

#include "dataplane/sync/forward.h"
#include "dataplane/sync/stem.h"
#include "kernel/map.h"
#include "kernel/nexthop.h"
#include "policy/imposed.h"
#include "uapi/service.h"

struct service_data {
	uint32_t id;
	uint32_t slot; /* of the policy, as the map has it; slot 0 drops all traffic */
	bool has_nexthop;
	bool without_mpls; /* the kernel had none, so the nexthop of a label can only drop */
};

struct gateway sync_service_gateway(const struct resources *res, const struct service *service)
{
	const struct service_data *data = service->backend_data;
	struct gateway gateway = { res->anchor.ifindex, SRPCC_JOB_SERVICE, data->id };

	if (service->sid.kind == SID_LABEL && !data->without_mpls) {
		gateway.labelled = true;
		gateway.service = service->sid;
	}
	return gateway;
}

/* The kernel takes the two labels of the nexthop off the MTU of its routes. */
uint32_t sync_service_route_mtu(const struct service *service)
{
	return service->mtu + (service->sid.kind == SID_LABEL ? 2 * LABEL_SIZE : 0);
}

static void remove_nexthop(struct resources *res, struct service *service)
{
	struct service_data *data = service->backend_data;
	struct gateway gateway;

	if (!data || !data->has_nexthop)
		return;
	data->has_nexthop = false;
	if (res->kernel.exiting)
		return;
	gateway = sync_service_gateway(res, service);
	branches_delete_copies(&res->branches, SERVICE_NEXTHOP_BASE + data->id);
	nexthop_delete(&res->kernel.nl, SERVICE_NEXTHOP_BASE + data->id);
	gateway_delete(&res->kernel.nl, &gateway);
}

static bool need_id(struct resources *res, struct service *service, struct err *err)
{
	const uint64_t owner =
		digest_add(id_owner(&service->policy->key), &service->sid, sizeof(service->sid));
	struct service_data *data = service->backend_data ?: calloc(1, sizeof(*data));

	service->backend_data = data;
	if (!data)
		return no_memory(err);
	if (!data->id)
		data->id = id_alloc(&res->ids, ID_SERVICE, owner, err);
	return data->id;
}

static bool install(struct resources *res, struct service *service, uint32_t slot, struct err *err)
{
	struct srpcc_service entry = { .slot = slot };
	struct service_data *data;
	struct gateway gateway;

	if (!need_id(res, service, err))
		return false;
	data = service->backend_data;
	if (data->has_nexthop && data->slot == slot && !res->kernel.inventory)
		return true;
	if (!data->has_nexthop)
		data->without_mpls =
			service->sid.kind == SID_LABEL && res->settings.now.platform_labels < 0;
	if (data->without_mpls && slot && forward_plane(service->policy))
		return invalid(err, "the kernel had no MPLS when the service was made");
	if (data->without_mpls)
		entry.slot = 0;
	if (service->sid.kind == SID_SRV6)
		entry.sid = map_key_of(&service->sid);
	gateway = sync_service_gateway(res, service);
	if (!map_ensure(res->kernel.progs.services, &data->id, &entry, sizeof(entry), "services",
			err))
		return false;
	if ((!data->has_nexthop || res->kernel.inventory) &&
	    !gateway_add_with_nexthop(&res->kernel.nl, &gateway, SERVICE_NEXTHOP_BASE + data->id,
				      err))
		return false;
	data->has_nexthop = true;
	data->slot = data->without_mpls ? 0 : slot;
	return true;
}

/* A policy that drops its traffic does so for a service of either plane. */
static bool suits(const struct resources *res, const struct service *service, struct err *why)
{
	const enum plane plane = forward_plane(service->policy);

	if (plane && plane != sid_plane(&service->sid))
		return invalid(why, "service \"%s\" does not suit an %s path",
			       sid_str(&service->sid), plane_name(plane));
	if (plane == PLANE_MPLS && forward_has_service(service->policy))
		return invalid(why, "the path has a service label of its own");
	return imposed_check_segment(res->model, &service->sid, why);
}

static bool measure(struct service *service, struct err *why)
{
	const struct policy *policy = service->policy;
	bool loses_psid = false;

	if (forward_plane(policy) == PLANE_SRV6)
		service->mtu =
			stems_measure(forward_stems(policy), &service->sid.addr, &loses_psid);
	else if (forward_plane(policy) || !service->mtu)
		service->mtu = policy->mtu - MIN(policy->mtu, LABEL_SIZE);
	if (loses_psid)
		return invalid(
			why,
			"before service \"%s\", a segment would pop the SRH (PSP) and lose the Path Segment",
			sid_str(&service->sid));
	return true;
}

/* Returns whether the routes of @service must change. */
static bool update(struct resources *res, struct service *service)
{
	const uint32_t nexthop_id = service->nexthop_id, mtu = service->mtu;
	const bool policy_takes = service->policy->nexthop_id;
	struct err why, ignored;
	const bool takes = policy_takes && suits(res, service, &why) && measure(service, &why) &&
			   install(res, service, forward_slot(service->policy), &why);
	/* RFC 9256 section 8.8.3: what such a policy cannot carry must not go round it. */
	const bool drops = policy_takes && !takes && policy_dropping_path(service->policy) &&
			   install(res, service, 0, &ignored);

	service->nexthop_id = 0;
	if (takes || drops)
		service->nexthop_id =
			SERVICE_NEXTHOP_BASE + sync_service_gateway(res, service).number;
	if (drops && !service->mtu)
		service->mtu = service->policy->mtu;
	return reason_set(&service->reason, policy_takes && !takes ? why.msg : NULL) ||
	       service->nexthop_id != nexthop_id || service->mtu != mtu;
}

void sync_service_once(struct resources *res, struct service *service)
{
	if (!service->nexthop_id && !service->reason)
		update(res, service);
}

bool sync_services(struct resources *res, struct policy *policy)
{
	struct service *service;
	bool changed = false;

	for_each_hashed(service, policy->services)
		changed |= update(res, service);
	return changed;
}

void sync_services_prune(struct resources *res, struct policy *policy)
{
	struct service *service;

	for_each_hashed(service, policy->services)
		if (!service->nexthop_id)
			remove_nexthop(res, service);
}

void sync_service_drop(struct model *m, struct service *service)
{
	struct service_data *data = service->backend_data;
	struct resources *res = resources_of(m);

	remove_nexthop(res, service);
	if (data && data->id)
		deferred_free_id(&res->deferred, ID_SERVICE, data->id);
	free(data);
}
