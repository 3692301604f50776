// SPDX-License-Identifier: GPL-2.0
#include "policy/function.h"

#include "policy/iface.h"
#include "policy/local.h"
#include "policy/policy.h"

struct function *function_find(const struct model *m, uint32_t id)
{
	struct function *f;

	HASH_FIND(hh, m->functions, &id, sizeof(id), f);
	return f;
}

const struct function *function_at(const struct model *m, const char *name)
{
	const struct function *f;

	for_each_hashed(f, m->functions)
		if (!strcmp(f->spec.in, name))
			break;
	return f;
}

static bool check(const struct model *m, const struct function *self,
		  const struct function_spec *spec, struct err *err)
{
	const struct local_sid *owner = local_sid_find(m, &spec->sid);
	const struct function *other = function_at(m, spec->in);
	const bool has_via = spec->out.addr.family;

	if (owner && (!self || owner != self->sid))
		return invalid(err, "\"%s\" is in use", sid_str(&spec->sid));
	/* Only the device tells whose packet is coming back. */
	if (other && other != self)
		return invalid(err, "function %u comes back by \"%s\" already", other->spec.id,
			       spec->in);
	if (iface_find(m, spec->in))
		return invalid(err, "\"%s\" is an interface; a function needs a link of its own",
			       spec->in);
	if ((has_via && !addr_is_unicast(&spec->out.addr)) ||
	    (!has_via && !strcmp(spec->in, spec->out.dev)))
		return invalid(err, "a function on one device needs \"via\" and its address there");
	if (spec->policy.endpoint.family && spec->proxy != PROXY_STATIC)
		return invalid(err, "only a static proxy takes a policy");
	if (!self && HASH_COUNT(m->functions) >= MAX_FUNCTIONS)
		return fail(err, ERR_LIMIT, "there can be at most %d functions", MAX_FUNCTIONS);
	return true;
}

/* The kernel's seg6 cannot take a proxy's packets, so the policy may have to be built anew. */
static void resync(struct model *m, struct policy *policy)
{
	struct err ignored = { 0 };

	if (policy && policy->paths)
		m->backend->sync_policy(m, policy, NULL, &ignored);
}

/* Makes @f a proxy of @policy, which may be NULL. Returns the policy that @f had before. */
static struct policy *swap_policy(struct model *m, struct function *f, struct policy *policy)
{
	struct policy *before = f->policy;

	if (before)
		DL_DELETE(before->proxies, f);
	if (policy)
		DL_APPEND(policy->proxies, f);
	f->policy = policy;
	resync(m, policy);
	return before;
}

static void release_policy(struct model *m, struct policy *policy)
{
	resync(m, policy);
	if (policy)
		policy_put(m, policy);
}

static bool apply(struct model *m, struct function *f, struct err *err)
{
	const struct local_spec sid = { f->spec.sid, ACTION_FUNCTION, .function = f->spec.id };
	struct local_sid *before = f->sid;

	if (!m->backend->sync_function(m, f, err) || !local_sid_set(m, &sid, NULL, err))
		return false;
	f->sid = local_sid_find(m, &sid.sid);
	if (before && before != f->sid)
		local_sid_delete(m, before);
	m->backend->sync_srdb(m);
	return true;
}

/* Gives @f the new @spec and its policy. On failure, @f has its old spec and policy again. */
static bool change(struct model *m, struct function *f, const struct function_spec *spec,
		   struct err *err)
{
	const struct function_spec before = f->spec;
	struct policy *policy = NULL;
	bool ok;

	if (spec->policy.endpoint.family) {
		policy = policy_get(m, &spec->policy, err);
		if (!policy)
			return false;
	}
	f->spec = *spec;
	policy = swap_policy(m, f, policy);
	ok = apply(m, f, err);
	if (!ok) {
		f->spec = before;
		policy = swap_policy(m, f, policy);
	}
	release_policy(m, policy);
	return ok;
}

bool function_set(struct model *m, const struct function_spec *spec, struct err *err)
{
	struct function *f = function_find(m, spec->id);
	struct err ignored = { 0 };

	if (!check(m, f, spec, err))
		return false;
	if (!f) {
		f = calloc(1, sizeof(*f));
		if (!f)
			return no_memory(err);
		f->spec = *spec;
		HASH_ADD(hh, m->functions, spec.id, sizeof(spec->id), f);
	}
	if (change(m, f, spec, err))
		return true;
	if (f->sid)
		m->backend->sync_function(m, f, &ignored);
	else
		function_delete(m, f);
	return false;
}

void function_delete(struct model *m, struct function *f)
{
	if (f->sid)
		local_sid_delete(m, f->sid);
	m->backend->drop_function(m, f);
	HASH_DEL(m->functions, f);
	release_policy(m, swap_policy(m, f, NULL));
	m->backend->sync_srdb(m);
	free(f->reason);
	free(f);
}

void functions_follow(struct model *m, const struct addr *addr)
{
	struct function *f;

	for_each_hashed(f, m->functions) {
		struct err ignored = { 0 };

		if (addr_equal(&f->spec.out.addr, addr))
			m->backend->sync_function(m, f, &ignored);
	}
}

void function_set_state(struct model *m, struct function *f, const char *reason, bool bypassed)
{
	if (!reason_set(&f->reason, reason) && f->bypassed == bypassed)
		return;
	f->bypassed = bypassed;
	model_notify(m, &(struct model_event){ CHANGE_FUNCTION, .function = f });
}
