// SPDX-License-Identifier: GPL-2.0
#include "policy/psid.h"

#include "policy/allocate.h"
#include "policy/imposed.h"

void psid_bind(struct model *m, struct local_sid *psid, struct policy *policy)
{
	struct policy *before = psid->psid.reverse;

	if (before == policy)
		return;
	if (before)
		DL_DELETE(before->returning, psid);
	if (policy)
		DL_APPEND(policy->returning, psid);
	psid->psid.reverse = policy;
	if (before)
		policy_put(m, before);
}

static bool check_secondary(const struct model *m, const struct local_spec *spec, struct err *err)
{
	const struct sid *primary = &spec->selector.primary;
	const struct local_sid *other;

	if (spec->sid.kind != SID_SRV6 || primary->kind != SID_SRV6)
		return invalid(err, "1+1 protection is for SRv6");
	if (sid_equal(primary, &spec->sid))
		return invalid(err, "\"%s\" cannot protect itself", sid_str(primary));
	DL_FOREACH2(m->secondaries, other, psid.next_secondary) {
		const struct sid *its = &other->spec.selector.primary;

		if (!sid_equal(&other->spec.sid, &spec->sid) &&
		    (sid_equal(its, primary) || sid_equal(its, &spec->sid) ||
		     sid_equal(&other->spec.sid, primary)))
			return invalid(err, "\"%s\" already protects \"%s\"",
				       sid_str(&other->spec.sid), sid_str(its));
	}
	return true;
}

bool psid_set(struct model *m, const struct local_spec *spec, const char *name,
	      const struct policy_key *reverse, struct err *err)
{
	struct local_sid *psid = local_sid_find(m, &spec->sid);
	const bool was_secondary = psid && psid->spec.selector.primary.kind;
	struct policy *policy = NULL;

	if (!m->restoring && !imposed_check_function(m, &spec->sid, err))
		return false;
	if (spec->selector.primary.kind && !check_secondary(m, spec, err))
		return false;
	if (reverse) {
		policy = policy_get(m, reverse, err);
		if (!policy)
			return false;
	}
	if (!local_sid_set(m, spec, name, err)) {
		if (policy)
			policy_put(m, policy);
		return false;
	}
	psid = local_sid_find(m, &spec->sid);
	/* A path that has it as a segment goes down. */
	if (!psid->psid.configured && spec->sid.kind == SID_SRV6)
		m->backend->sync_srdb(m);
	psid->psid.configured = true;
	if (reverse || psid->psid.bound_by_operator)
		psid_bind(m, psid, policy);
	psid->psid.bound_by_operator = reverse;
	if (was_secondary)
		DL_DELETE2(m->secondaries, psid, psid.prev_secondary, psid.next_secondary);
	if (spec->selector.primary.kind)
		DL_APPEND2(m->secondaries, psid, psid.prev_secondary, psid.next_secondary);
	return true;
}

void psid_delete(struct model *m, struct local_sid *psid)
{
	psid_bind(m, psid, NULL);
	if (psid->psid.configured && psid->spec.selector.primary.kind)
		DL_DELETE2(m->secondaries, psid, psid.prev_secondary, psid.next_secondary);
	if (psid->psid.configured)
		m->backend->sync_srdb(m);
	sid_hold_down(m, &psid->spec.sid);
	local_sid_delete(m, psid);
}

static struct local_sid *create(struct model *m, const struct path_spec *spec, struct err *err)
{
	struct local_spec fresh = { spec->psid, ACTION_PSID };
	struct local_sid *psid;

	if (spec->psid_mode == SID_AUTO) {
		if (!sid_allocate(m, spec->name, spec->plane, ERR_NO_PSID, &fresh.sid, err))
			return NULL;
	} else if (!m->restoring && !imposed_check_function(m, &fresh.sid, err)) {
		return NULL;
	} else if (!sid_is_free(m, &fresh.sid)) {
		err_set(err, ERR_NO_PSID, "\"%s\" is in use", sid_str(&fresh.sid));
		return NULL;
	}
	if (!local_sid_set(m, &fresh, spec->name, err)) {
		if (err->kind == ERR_INVALID || err->kind == ERR_BAD_LABEL)
			err->kind = ERR_BAD_PSID;
		else
			err->kind = ERR_NO_PSID;
		return NULL;
	}
	psid = local_sid_find(m, &fresh.sid);
	if (!psid->reason)
		return psid;
	err_set(err, ERR_NO_PSID, "cannot count \"%s\": %s", sid_str(&fresh.sid), psid->reason);
	local_sid_delete(m, psid);
	return NULL;
}

struct local_sid *psid_get(struct model *m, const struct path_spec *spec, struct local_sid *held,
			   struct err *err)
{
	const struct sid_reservation *reservation =
		m->restoring ? sid_find_reservation(m, spec->name) : NULL;
	struct local_sid *psid = held;

	if (reservation)
		psid = local_sid_find(m, &reservation->sid);
	else if (spec->psid_mode != SID_AUTO)
		psid = local_sid_find(m, &spec->psid);
	/* The reverse path of a pair may name one that the node has already. */
	if (!psid || sid_plane(&psid->spec.sid) != spec->plane ||
	    (psid != held && !((spec->pair || m->restoring) && psid->spec.action == ACTION_PSID)))
		psid = create(m, spec, err);
	if (psid)
		psid->users++;
	return psid;
}

void psid_put(struct model *m, struct local_sid *psid)
{
	if (!psid)
		return;
	psid->users--;
	if (!psid->users && !psid->psid.configured)
		psid_delete(m, psid);
}
