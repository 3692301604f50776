// SPDX-License-Identifier: GPL-2.0
#include "policy/service.h"

static bool check(const struct model *m, const struct sid *sid, struct err *err)
{
	if (sid->kind == SID_LABEL && sid->value < LABEL_MIN_UNRESERVED &&
	    sid->value != LABEL_IPV4_NULL && sid->value != LABEL_IPV6_NULL)
		return invalid(err, "label \"%u\" is reserved", sid->value);
	if (sid->kind == SID_SRV6 && !in6_is_routable(&sid->addr))
		return invalid(err, "\"%s\" cannot be a service SID: it is not routable",
			       sid_str(sid));
	if (m->nservices == MAX_SERVICES)
		return fail(err, ERR_LIMIT, "the policies can have at most %d services together",
			    MAX_SERVICES);
	return true;
}

struct service *service_get(struct model *m, struct policy *policy, const struct sid *sid,
			    struct err *err)
{
	struct service *service;

	HASH_FIND(hh, policy->services, sid, sizeof(*sid), service);
	if (!service) {
		if (!check(m, sid, err))
			return NULL;
		service = malloc(sizeof(*service));
		if (!service) {
			err_no_memory(err);
			return NULL;
		}
		*service = (struct service){ policy, *sid };
		HASH_ADD(hh, policy->services, sid, sizeof(*sid), service);
		m->nservices++;
	}
	service->users++;
	return service;
}

void service_put(struct model *m, struct service *service)
{
	if (!service || --service->users)
		return;
	m->backend->drop_service(m, service);
	HASH_DEL(service->policy->services, service);
	m->nservices--;
	free(service->reason);
	free(service);
}
