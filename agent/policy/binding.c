// SPDX-License-Identifier: GPL-2.0
#include "policy/binding.h"

#include "policy/allocate.h"
#include "policy/imposed.h"

static struct local_sid *find_allocated(const struct policy *policy, enum plane plane)
{
	struct local_sid *local;

	DL_FOREACH(policy->bindings, local)
		if (local->binding.allocated && sid_plane(&local->spec.sid) == plane)
			break;
	return local;
}

static bool pick_binding(struct model *m, const struct path_spec *spec, struct sid *sid,
			 struct err *err)
{
	if (spec->bsid_mode == SID_AUTO)
		return sid_allocate(m, spec->name, spec->plane, ERR_NO_BSID_LEFT, sid, err);
	*sid = spec->bsid;
	if (!sid_is_free(m, sid))
		return fail(err, ERR_BSID_TAKEN, "binding SID \"%s\" is in use", sid_str(sid));
	return imposed_check_own(m, sid, false, err);
}

bool binding_get(struct model *m, struct policy *policy, const struct path_spec *spec,
		 struct local_sid **binding, struct err *err)
{
	struct local_spec fresh = { .action = ACTION_BINDING };
	struct local_sid *local;

	if (spec->bsid_mode == SID_AUTO)
		local = find_allocated(policy, spec->plane);
	else
		local = local_sid_find(m, &spec->bsid);
	/*
	 * A restored path that has no reservation is deleted later in the saved state. It
	 * must not take the value of a path that stays.
	 */
	if (!local && spec->bsid_mode == SID_AUTO && m->restoring &&
	    !sid_find_reservation(m, spec->name))
		return true;
	if (!local || local->binding.policy != policy) {
		if (!pick_binding(m, spec, &fresh.sid, err))
			return false;
		local = local_sid_new(m, &fresh);
		if (!local)
			return no_memory(err);
		local->binding.policy = policy;
		local->binding.allocated = spec->bsid_mode == SID_AUTO;
		DL_APPEND(policy->bindings, local);
	}
	local->users++;
	*binding = local;
	return true;
}

void binding_put(struct model *m, struct local_sid *local)
{
	if (--local->users)
		return;
	DL_DELETE(local->binding.policy->bindings, local);
	local_sid_delete(m, local);
}
