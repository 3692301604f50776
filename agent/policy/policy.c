// SPDX-License-Identifier: GPL-2.0
#include "policy/policy.h"

#include "policy/backup.h"
#include "policy/path.h"

struct policy *policy_find(const struct model *m, const struct policy_key *key)
{
	struct policy *policy;

	HASH_FIND(hh, m->policies, key, sizeof(*key), policy);
	return policy;
}

struct policy *policy_get(struct model *m, const struct policy_key *key, struct err *err)
{
	struct policy *policy = policy_find(m, key);

	if (policy)
		return policy;
	policy = calloc(1, sizeof(*policy));
	if (!policy) {
		err_no_memory(err);
		return NULL;
	}
	policy->key = *key;
	HASH_ADD(hh, m->policies, key, sizeof(policy->key), policy);
	return policy;
}

void policy_put(struct model *m, struct policy *policy)
{
	if (policy->paths || policy->steers || policy->returning || policy->proxies)
		return;
	HASH_DEL(m->policies, policy);
	free(policy);
}

static int higher_first(uint32_t a, uint32_t b)
{
	return (a < b) - (a > b);
}

/* Orders paths by the rules of RFC 9256 section 2.9, the best first. */
static int compare_paths(const struct path *first, const struct path *second)
{
	const struct path_spec *a = first->spec, *b = second->spec;
	const int order[] = {
		higher_first(a->preference, b->preference),
		higher_first(a->id.origin, b->id.origin),
		higher_first(b->id.asn, a->id.asn),
		memcmp(&a->id.node, &b->id.node, sizeof(a->id.node)),
		higher_first(a->id.discriminator, b->id.discriminator),
	};

	for (size_t i = 0; i < ARRAY_SIZE(order); i++)
		if (order[i])
			return order[i];
	return 0;
}

void policy_sort(struct policy *policy)
{
	DL_SORT(policy->paths, compare_paths);
}

static bool needs_service(const struct path *path)
{
	for_each_list(path, i)
		if (path->lists[i].needs_service)
			return true;
	return false;
}

struct path *policy_best(const struct policy *policy)
{
	struct path *path, *partial = NULL;

	DL_FOREACH(policy->paths, path) {
		if (path_reason(path))
			continue;
		if (!policy_has_plain_traffic(policy) || !needs_service(path))
			return path;
		partial = partial ?: path;
	}
	return partial;
}

struct path *policy_dropping_path(const struct policy *policy)
{
	struct path *path;

	DL_FOREACH(policy->paths, path)
		if (path->spec->drop_upon_invalid)
			break;
	return path;
}

/* Without Path Segments the egress could not tell the copies apart. */
static bool has_srv6_psids(const struct path *path)
{
	for_each_list(path, i)
		if (path->spec->lists[i].psid.kind != SID_SRV6)
			return false;
	return true;
}

struct path *policy_secondary(const struct policy *policy, const struct path *active)
{
	struct path *path;

	DL_FOREACH(policy->paths, path)
		if (path->spec->secondary && path != active && !path_reason(path) &&
		    has_srv6_psids(path))
			break;
	return path && active && has_srv6_psids(active) ? path : NULL;
}

void policy_set_active(struct model *m, struct policy *policy, struct path *active)
{
	const struct path *dropper = active ? NULL : policy_dropping_path(policy);
	bool changed = policy->active != active;
	struct path *path;

	policy->active = active;
	DL_FOREACH(policy->paths, path) {
		enum path_state state = path == active ? PATH_ACTIVE : PATH_UP;

		if (path == active && backup_stands_by(path->backup))
			state = PATH_STANDBY;
		if (path_reason(path))
			state = path == dropper ? PATH_DROPPING : PATH_DOWN;
		if (state == path->state && !path->changed)
			continue;
		path->state = state;
		path->changed = false;
		changed |= path == (active ?: policy->paths);
		model_notify(m, &(struct model_event){ CHANGE_PATH, policy, path });
	}
	if (changed && policy->paths && !policy->key.tail)
		model_notify(m, &(struct model_event){ CHANGE_POLICY, policy });
}

const char *policy_reason(const struct policy *policy)
{
	if (policy->active)
		return NULL;
	return policy->paths ? path_reason(policy->paths) : "no such policy";
}

bool policy_is_steered(const struct policy *policy)
{
	return policy->steers || policy->bindings || policy->proxies;
}

bool policy_has_plain_traffic(const struct policy *policy)
{
	return policy->plain_steers || policy->bindings || policy->proxies;
}
