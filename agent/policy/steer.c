// SPDX-License-Identifier: GPL-2.0
#include "policy/steer.h"

#include <stdlib.h>
#include <utlist.h>

/* The parts of a rule that an edit replaces. */
struct target {
	struct policy *policy;
	struct failover *failover;
	uint32_t metric;
	struct addr source;
	struct service *service;
};

uint32_t steer_default_metric(const struct prefix *prefix)
{
	return prefix->addr.family == AF_INET ? 0 : 1; /* IPv6 reads 0 as 1024 */
}

static struct class_key class_of(const struct traffic *traffic)
{
	return (struct class_key){ traffic->prefix.addr.family, traffic->realm, traffic->match };
}

static struct steer_key key_of(const struct traffic *traffic)
{
	return (struct steer_key){ .prefix = traffic->prefix, .realm = traffic->realm };
}

struct steer *steer_by_key(const struct model *m, const struct steer_key *key)
{
	struct steer *steer;

	HASH_FIND(hh, m->steers, key, sizeof(*key), steer);
	return steer;
}

struct steer *steer_find(const struct model *m, const struct traffic *traffic)
{
	struct steer_key key = key_of(traffic);

	if (!match_is_empty(&traffic->match)) {
		const struct class_key class = class_of(traffic);

		key.class = class_find(m, &class);
		if (!key.class)
			return NULL;
	}
	return steer_by_key(m, &key);
}

static struct steer **siblings(struct steer *steer)
{
	return steer->policy ? &steer->policy->steers : &steer->failover->steers;
}

/* Exchanges the target of @steer with @target. */
static void swap_target(struct steer *steer, struct target *target)
{
	const struct target old = { steer->policy, steer->failover, steer->metric, steer->source,
				    steer->service };

	if (old.policy || old.failover)
		DL_DELETE(*siblings(steer), steer);
	if (old.policy && !old.service)
		old.policy->plain_steers--;
	if (target->policy && !target->service)
		target->policy->plain_steers++;
	steer->policy = target->policy;
	steer->failover = target->failover;
	steer->metric = target->metric;
	steer->source = target->source;
	steer->service = target->service;
	if (target->policy || target->failover)
		DL_APPEND(*siblings(steer), steer);
	*target = old;
}

/*
 * Whether a list is valid may depend on what is steered, and services need more of the data
 * plane. So a policy is reconciled when it gets its first plain rule or service, or loses its last.
 */
static void review_policy(struct model *m, struct policy *policy)
{
	const uint8_t steering =
		policy ? (policy->plain_steers ? 1 : 0) + (policy->services ? 2 : 0) : 0;
	struct err ignored;

	if (!policy || policy->steering == steering)
		return;
	policy->steering = steering;
	if (policy->paths)
		m->backend->sync_policy(m, policy, NULL, &ignored);
}

static void release_target(struct model *m, const struct target *target)
{
	service_put(m, target->service);
	review_policy(m, target->policy);
	if (target->policy)
		policy_put(m, target->policy);
	failover_put(m, target->failover);
}

/* Frees @steer. Returns its target, which the caller has to release. */
static struct target discard(struct model *m, struct steer *steer)
{
	struct target target = { 0 };

	m->backend->drop_steer(m, steer);
	swap_target(steer, &target);
	HASH_DEL(m->steers, steer);
	class_put(m, steer->key.class);
	free(steer->refusal);
	free(steer);
	coloring_review(&m->coloring, REVIEW_ROUTES);
	return target;
}

static struct steer *add(struct model *m, const struct traffic *traffic, struct target target,
			 bool imported, struct err *err)
{
	const struct class_key class = class_of(traffic);
	struct steer *steer;

	if (HASH_COUNT(m->steers) >= MAX_STEERS) {
		err_set(err, ERR_LIMIT, "at most %d prefixes can be steered or protected",
			MAX_STEERS);
		return NULL;
	}
	steer = calloc(1, sizeof(*steer));
	if (!steer) {
		err_no_memory(err);
		return NULL;
	}
	steer->key = key_of(traffic);
	steer->importers = imported;
	if (!match_is_empty(&traffic->match)) {
		steer->key.class = class_get(m, &class, err);
		if (!steer->key.class) {
			free(steer);
			return NULL;
		}
	}
	HASH_ADD(hh, m->steers, key, sizeof(steer->key), steer);
	swap_target(steer, &target);
	coloring_review(&m->coloring, REVIEW_ROUTES);
	if (!imported)
		review_policy(m, steer->policy);
	if (m->backend->sync_steer(m, steer, err))
		return steer;
	discard(m, steer);
	return NULL;
}

static bool refuse_taken(const struct steer *steer, struct err *err)
{
	const char *prefix = prefix_str(&steer->key.prefix);

	if (steer->failover)
		return invalid(err, "\"%s\" is protected; see \"protect show\"", prefix);
	return invalid(err, "\"%s\" is %s color %u endpoint %s", prefix,
		       steer->importers ? "imported by a backup path of" : "steered into",
		       steer->policy->key.color, addr_str(&steer->policy->key.endpoint));
}

static bool check_via(const struct steer_spec *spec, const struct neighbor *via, struct err *err)
{
	if (addr_is_unicast(&via->addr) &&
	    (via->addr.family == AF_INET6 || spec->traffic.prefix.addr.family == AF_INET))
		return true;
	return invalid(err, "\"%s\" cannot be the next hop of %s", addr_str(&via->addr),
		       prefix_str(&spec->traffic.prefix));
}

static bool has_ports(uint16_t protocol)
{
	return protocol == IPPROTO_TCP || protocol == IPPROTO_UDP || protocol == IPPROTO_SCTP ||
	       protocol == IPPROTO_DCCP || protocol == IPPROTO_UDPLITE;
}

static bool check(const struct steer_spec *spec, struct err *err)
{
	const struct neighbor *via = spec->failover ? spec->failover->via : NULL;
	const struct match *match = &spec->traffic.match;

	if (match->source.len && match->source.addr.family != spec->traffic.prefix.addr.family)
		return invalid(err, "\"%s\" is not of the prefix's address family",
			       prefix_str(&match->source));
	if ((match->sport.first || match->dport.first) && match->protocol &&
	    !has_ports(match->protocol))
		return invalid(err, "protocol \"%u\" has no ports", match->protocol);
	if (spec->source.family && spec->source.family != spec->traffic.prefix.addr.family)
		return invalid(err, "\"%s\" is not of the prefix's address family",
			       addr_str(&spec->source));
	if (!via)
		return true;
	if (!memcmp(&via[SIDE_PRIMARY], &via[SIDE_BACKUP], sizeof(*via)))
		return invalid(err, "\"%s\" cannot be its own backup", addr_str(&via->addr));
	if (!check_via(spec, &via[SIDE_PRIMARY], err))
		return false;
	return check_via(spec, &via[SIDE_BACKUP], err);
}

bool steer_set(struct model *m, const struct steer_spec *spec, struct err *err)
{
	struct target target = { .metric = spec->metric, .source = spec->source };
	struct steer *steer = steer_find(m, &spec->traffic);
	struct err ignored;
	bool ok;

	if (!check(spec, err))
		return false;
	if (steer && (steer->importers || !steer->failover != !spec->failover))
		return refuse_taken(steer, err);
	if (spec->failover)
		target.failover = failover_get(m, spec->failover, err);
	else
		target.policy = policy_get(m, &spec->policy, err);
	if (!target.policy && !target.failover)
		return false;
	if (spec->service.kind) {
		target.service = service_get(m, target.policy, &spec->service, err);
		if (!target.service) {
			release_target(m, &target);
			return false;
		}
	}
	if (!steer) {
		ok = add(m, &spec->traffic, target, false, err);
		if (!ok)
			release_target(m, &target);
		return ok;
	}
	swap_target(steer, &target);
	review_policy(m, steer->policy);
	ok = m->backend->sync_steer(m, steer, err);
	if (!ok) {
		swap_target(steer, &target);
		m->backend->sync_steer(m, steer, &ignored);
	}
	release_target(m, &target);
	return ok;
}

void steer_delete(struct model *m, struct steer *steer)
{
	const struct target target = discard(m, steer);

	release_target(m, &target);
}

const char *steer_reason(const struct steer *steer)
{
	const char *reason = steer->policy ? policy_reason(steer->policy) : steer->failover->reason;

	return reason ?: steer->refusal;
}

bool steer_attach(struct model *m, struct steer *steer, struct policy *policy,
		  const struct sid *service, struct err *err)
{
	struct target target = { policy, .metric = steer->metric };
	struct err ignored;

	if (service->kind) {
		target.service = service_get(m, policy, service, err);
		if (!target.service)
			return false;
	}
	swap_target(steer, &target);
	review_policy(m, policy);
	m->backend->sync_steer(m, steer, &ignored);
	return true;
}

void steer_detach(struct model *m, struct steer *steer)
{
	struct target target = { 0 };

	m->backend->drop_steer(m, steer);
	swap_target(steer, &target);
	free(steer->refusal);
	release_target(m, &target);
}

struct steer *steer_import(struct model *m, const struct traffic *traffic, struct policy *policy,
			   struct err *err)
{
	const struct target target = { policy, .metric = steer_default_metric(&traffic->prefix) };
	struct steer *steer = steer_find(m, traffic);

	if (steer && (!steer->importers || steer->policy != policy)) {
		refuse_taken(steer, err);
		return NULL;
	}
	if (!steer)
		return add(m, traffic, target, true, err);
	steer->importers++;
	return steer;
}

/* This leaves the policy alone: the backup path holds it, and puts it. */
void steer_release(struct model *m, struct steer *steer)
{
	if (!--steer->importers)
		discard(m, steer);
}
