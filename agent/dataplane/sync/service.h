/* SPDX-License-Identifier: GPL-2.0 */
/* A policy's services. Each has a nexthop of its own, and all follow the policy's one slot. */
#ifndef DATAPLANE_SYNC_SERVICE_H
#define DATAPLANE_SYNC_SERVICE_H

#include "dataplane/sync/plan.h"
#include "policy/service.h"

/* Gives @service its nexthop and its MTU, unless it has been reconciled since it was made. */
void sync_service_once(struct resources *res, struct service *service);
void sync_service_drop(struct model *m, struct service *service);
/*
 * Follows a change of @policy. Returns whether the routes of any service must change. The
 * nexthops that those no longer need are deleted by sync_services_prune().
 */
bool sync_services(struct resources *res, struct policy *policy);
void sync_services_prune(struct resources *res, struct policy *policy);

struct gateway sync_service_gateway(const struct resources *res, const struct service *service);
/* Returns the MTU to give the routes of @service. */
uint32_t sync_service_route_mtu(const struct service *service);

#endif
