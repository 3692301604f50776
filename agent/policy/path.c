// SPDX-License-Identifier: GPL-2.0
#include "policy/path.h"

#include "policy/backup.h"
#include "policy/binding.h"
#include "policy/imposed.h"
#include "policy/pair.h"
#include "policy/psid.h"

/* The parts of a path that an edit replaces. */
struct version {
	struct path_spec *spec;
	struct list_state *lists;
	struct local_sid *binding;
	struct backup *backup;
	struct local_sid *psid;
	struct pair *pair;
};

struct path *path_find(const struct model *m, const char *name)
{
	struct path *path;

	HASH_FIND_STR(m->paths, name, path);
	return path;
}

struct functions path_left_out(const struct path *path)
{
	const struct chain *asked = path->configured ? path->configured->chain : NULL;

	return asked ? spec_left_out(path->spec, &asked->functions) : (struct functions){ 0 };
}

static bool check_identity(const struct model *m, const struct policy *policy,
			   const struct path *self, const struct path_spec *spec, struct err *err)
{
	const struct path *other = path_find(m, spec->name);
	unsigned int siblings = 0;

	if (other && other != self)
		return fail(err, ERR_NAME_TAKEN, "the name \"%s\" is in use", spec->name);
	DL_FOREACH(policy->paths, other) {
		if (other == self)
			continue;
		if (!memcmp(&other->spec->id, &spec->id, sizeof(spec->id)))
			return fail(err, ERR_PATH_ID_TAKEN,
				    "candidate path \"%s\" has the same identifier",
				    other->spec->name);
		siblings++;
	}
	if (siblings >= MAX_POLICY_PATHS)
		return fail(err, ERR_LIMIT, "a policy can have at most %d candidate paths",
			    MAX_POLICY_PATHS);
	if (!self && HASH_COUNT(m->paths) >= MAX_PATHS)
		return fail(err, ERR_LIMIT, "the node can have at most %d paths", MAX_PATHS);
	return true;
}

static void free_version(struct model *m, const struct version *v, const struct path_spec *keep)
{
	for (uint32_t i = 0; i < v->spec->nlists; i++) {
		if (v->lists[i].probe)
			model_notify(
				m, &(struct model_event){ CHANGE_LIST_GONE, .list = &v->lists[i] });
		m->backend->drop_list(m, &v->lists[i]);
		free(v->lists[i].reason);
		free(v->lists[i].sids);
	}
	imposed_put(m, v->spec);
	if (v->binding)
		binding_put(m, v->binding);
	backup_put(m, v->backup);
	pair_put(m, v->pair);
	psid_put(m, v->psid);
	free(v->lists);
	if (v->spec != keep)
		free(v->spec);
}

/* Takes the references that the version needs: its pair, Path Segment, binding SID and backup. */
static bool get_references(struct model *m, struct policy *policy, const struct path *self,
			   enum editor by, struct version *v, struct err *err)
{
	const struct path_spec *spec = v->spec;

	if (spec->pair) {
		v->pair = pair_get(m, self, spec, err);
		if (!v->pair)
			return false;
	}
	if (spec->key.tail) {
		if (!spec->psid_mode)
			return true;
		v->psid = psid_get(m, spec, self ? self->psid : NULL, err);
		return v->psid;
	}
	if (spec->bsid_mode && !binding_get(m, policy, spec, &v->binding, err))
		return false;
	if (!spec->protection)
		return true;
	v->backup = backup_get(m, policy, spec->protection, by == BY_PCE, err);
	return v->backup;
}

static bool make_version(struct model *m, struct policy *policy, const struct path *self,
			 const struct path_spec *spec, enum editor by, struct version *v,
			 struct err *err)
{
	if (!spec_check(m, spec, err) || !check_identity(m, policy, self, spec, err))
		return false;
	*v = (struct version){ spec_copy(spec), calloc(MAX(spec->nlists, 1), sizeof(*v->lists)) };
	if (!v->spec || !v->lists || !imposed_get(m, v->spec, err)) {
		free(v->spec);
		free(v->lists);
		return no_memory(err);
	}
	if (get_references(m, policy, self, by, v, err))
		return true;
	free_version(m, v, NULL);
	return false;
}

static bool is_in_use(const struct list_state *list)
{
	return list->backend_data || list->probe;
}

/* A list that an edit leaves as it was keeps its counters and its measurements. */
static void hand_over_lists(const struct version *from, const struct version *to)
{
	for (uint32_t i = 0; i < from->spec->nlists; i++) {
		struct list_state *old = &from->lists[i];

		for (uint32_t j = 0; j < to->spec->nlists && is_in_use(old); j++) {
			struct list_state *new = &to->lists[j];

			if (is_in_use(new) ||
			    !seglist_equal(&from->spec->lists[i], &to->spec->lists[j]))
				continue;
			new->backend_data = old->backend_data;
			new->probe = old->probe;
			new->heard = old->heard;
			new->silent = old->silent;
			old->backend_data = old->probe = NULL;
		}
	}
}

static struct version version_of(const struct path *path)
{
	return (struct version){ path->spec,   path->lists, path->binding,
				 path->backup, path->psid,  path->pair };
}

/* Puts @v in force, and leaves the version that was in force in @v. */
static void swap_version(struct model *m, struct path *path, struct version *v)
{
	const struct version old = version_of(path);

	if (old.spec)
		hand_over_lists(&old, v);
	path->spec = v->spec;
	path->lists = v->lists;
	path->binding = v->binding;
	path->backup = v->backup;
	path->psid = v->psid;
	path->pair = v->pair;
	*v = old;

	if (old.spec && !strcmp(old.spec->name, path->spec->name)) {
		path->hh.key = path->spec->name;
	} else {
		if (old.spec)
			HASH_DEL(m->paths, path);
		HASH_ADD_KEYPTR(hh, m->paths, path->spec->name, strlen(path->spec->name), path);
	}
	policy_sort(path->policy);
}

static bool reconcile(struct model *m, struct policy *policy, const struct trial *trial,
		      struct err *err)
{
	if (!policy->key.tail)
		return m->backend->sync_policy(m, policy, trial, err);
	policy_set_active(m, policy, NULL);
	return true;
}

static void resync(struct model *m, struct policy *policy)
{
	struct err ignored;

	reconcile(m, policy, NULL, &ignored);
}

void list_set_silent(struct model *m, struct path *path, uint32_t i, bool silent)
{
	if (path->lists[i].silent == silent)
		return;
	path->lists[i].silent = silent;
	resync(m, path->policy);
}

static void discard(struct model *m, struct path *path)
{
	const struct version v = version_of(path);
	struct policy *policy = path->policy;

	pair_move(m, path, path->pair, NULL);
	HASH_DEL(m->paths, path);
	DL_DELETE(policy->paths, path);
	resync(m, policy);
	free_version(m, &v, path->configured);
	free(path->configured);
	free(path);
	policy_put(m, policy);
}

struct path *path_create(struct model *m, const struct path_spec *spec, enum editor by,
			 struct err *err)
{
	struct policy *policy = policy_get(m, &spec->key, err);
	struct trial trial = { .strict = by == BY_PCE, .restores = m->restoring };
	struct path *path;
	struct version v;

	if (!policy)
		return NULL;
	path = calloc(1, sizeof(*path));
	if (!path)
		err_no_memory(err);
	if (!path || !make_version(m, policy, NULL, spec, by, &v, err)) {
		free(path);
		policy_put(m, policy);
		return NULL;
	}
	trial.path = path;
	path->policy = policy;
	path->configured = by == BY_OPERATOR ? v.spec : NULL;
	path->awaiting = spec->dynamic ? AWAITING_PCE : NULL;
	path->changed = true;
	DL_APPEND(policy->paths, path);
	swap_version(m, path, &v);
	pair_move(m, path, NULL, path->pair);
	if (reconcile(m, policy, &trial, err))
		return path;
	discard(m, path);
	return NULL;
}

/* @configured, if any, takes the place of the operator's spec, and is ours to free. */
static bool update(struct model *m, struct path *path, const struct path_spec *spec, enum editor by,
		   struct path_spec *configured, struct err *err)
{
	const struct trial trial = { path, by == BY_PCE, m->restoring };
	const bool is_edit = by == BY_OPERATOR && spec != path->configured;
	struct path_spec *before = path->configured;
	struct version v;
	bool ok;

	if (!make_version(m, path->policy, path, spec, by, &v, err)) {
		free(configured);
		return false;
	}
	if (by == BY_OPERATOR)
		path->configured = configured ?: v.spec;
	if (!path->spec->dynamic)
		path->awaiting = spec->dynamic ? AWAITING_PCE : NULL;
	path->changed = true;
	path->edits += is_edit;
	swap_version(m, path, &v);
	ok = reconcile(m, path->policy, &trial, err);
	if (ok) {
		pair_move(m, path, v.pair, path->pair);
	} else {
		swap_version(m, path, &v);
		path->configured = before;
		path->changed = false;
		path->edits -= is_edit;
		resync(m, path->policy);
		free(configured);
	}
	free_version(m, &v, before);
	if (before != path->configured)
		free(before);
	return ok;
}

static bool same_chain(const struct path_spec *a, const struct path_spec *b)
{
	if (!a->chain || !b->chain)
		return a->chain == b->chain;
	return !memcmp(a->chain, b->chain, sizeof(*a->chain));
}

static bool configure(struct model *m, struct path *path, const struct path_spec *spec,
		      struct err *err)
{
	struct path_spec *configured, in_force = *spec;

	if (!spec->dynamic || spec->plane != path->spec->plane || !same_chain(spec, path->spec))
		return update(m, path, spec, BY_OPERATOR, NULL, err);

	/* Traffic stays on the segments that it has until a PCE has computed new ones. */
	configured = spec_copy(spec);
	if (!configured)
		return no_memory(err);
	in_force.nlists = path->spec->nlists;
	in_force.lists = path->spec->lists;
	in_force.exact_behaviors = path->spec->exact_behaviors;
	return update(m, path, &in_force, BY_OPERATOR, configured, err);
}

bool path_update(struct model *m, struct path *path, const struct path_spec *spec, enum editor by,
		 struct err *err)
{
	if (by == BY_OPERATOR)
		return configure(m, path, spec, err);
	return update(m, path, spec, by, NULL, err);
}

void path_revert(struct model *m, struct path *path)
{
	struct err ignored;

	if (path->spec != path->configured)
		update(m, path, path->configured, BY_OPERATOR, NULL, &ignored);
}

void path_await(struct model *m, struct path *path, const char *why)
{
	path->changed |= path->awaiting != why && !path->spec->nlists;
	path->awaiting = why;
	policy_set_active(m, path->policy, path->policy->active);
}

void path_delete(struct model *m, struct path *path)
{
	model_notify(m, &(struct model_event){ CHANGE_PATH_GONE, path->policy, path });
	if (path->policy->paths == path && !path->next && !path->policy->key.tail)
		model_notify(m, &(struct model_event){ CHANGE_POLICY_GONE, path->policy });
	discard(m, path);
}

struct path *path_supersede(struct model *m, struct path *old, const struct path_spec *spec,
			    enum editor by, struct err *err)
{
	struct path *path;

	HASH_DEL(m->paths, old);
	path = path_create(m, spec, by, err);
	HASH_ADD_KEYPTR(hh, m->paths, old->spec->name, strlen(old->spec->name), old);
	if (path)
		path_delete(m, old);
	return path;
}
