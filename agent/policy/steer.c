// SPDX-License-Identifier: GPL-2.0
#include "policy/steer.h"

uint32_t steer_default_metric(const struct prefix *prefix)
{
	return prefix->addr.family == AF_INET ? 0 : 1; /* IPv6 reads 0 as 1024 */
}

struct steer *steer_find(const struct model *m, const struct steer_key *key)
{
	struct steer *steer;

	HASH_FIND(hh, m->steers, key, sizeof(*key), steer);
	return steer;
}

static void aim(struct steer *steer, struct policy *policy, uint32_t metric)
{
	if (steer->policy)
		DL_DELETE(steer->policy->steers, steer);
	DL_APPEND(policy->steers, steer);
	steer->policy = policy;
	steer->metric = metric;
}

static bool change(struct model *m, struct steer *steer, struct policy *policy, uint32_t metric,
		   struct err *err)
{
	struct policy *before = steer->policy;
	const uint32_t metric_before = steer->metric;
	struct err ignored;

	aim(steer, policy, metric);
	if (m->backend->sync_steer(m, steer, err)) {
		policy_put(m, before);
		return true;
	}
	aim(steer, before, metric_before);
	m->backend->sync_steer(m, steer, &ignored);
	policy_put(m, policy);
	return false;
}

bool steer_set(struct model *m, const struct steer_spec *spec, struct err *err)
{
	struct policy *policy = policy_get(m, &spec->policy, err);
	struct steer *steer = steer_find(m, &spec->key);

	if (!policy)
		return false;
	if (steer)
		return change(m, steer, policy, spec->metric, err);
	steer = calloc(1, sizeof(*steer));
	if (!steer) {
		policy_put(m, policy);
		return no_memory(err);
	}
	steer->key = spec->key;
	HASH_ADD(hh, m->steers, key, sizeof(steer->key), steer);
	aim(steer, policy, spec->metric);
	if (m->backend->sync_steer(m, steer, err))
		return true;
	steer_delete(m, steer);
	return false;
}

void steer_delete(struct model *m, struct steer *steer)
{
	m->backend->drop_steer(m, steer);
	HASH_DEL(m->steers, steer);
	DL_DELETE(steer->policy->steers, steer);
	policy_put(m, steer->policy);
	free(steer->refusal);
	free(steer);
}

const char *steer_reason(const struct steer *steer)
{
	return policy_reason(steer->policy) ?: steer->refusal;
}
