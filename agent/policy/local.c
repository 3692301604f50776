// SPDX-License-Identifier: GPL-2.0
#include "policy/local.h"

#include "policy/imposed.h"

const char *action_name(enum action action)
{
	static const char *const names[] = { "End",	      "End.X",	 "End.DX4",  "End.DX6",
					     "End.DT4",	      "End.DT6", "End.DT46", "End.PSID",
					     "End.B6.Encaps", "function" };

	return names[action];
}

struct local_sid *local_sid_find(const struct model *m, const struct sid *sid)
{
	struct local_sid *local;

	HASH_FIND(hh, m->sids, sid, sizeof(*sid), local);
	return local;
}

static const char *role_name(enum action action)
{
	switch (action) {
	case ACTION_PSID:
		return "a Path Segment";
	case ACTION_BINDING:
		return "a binding SID";
	case ACTION_FUNCTION:
		return "a function's SID";
	default:
		return "a SID";
	}
}

struct local_sid *local_sid_new(struct model *m, const struct local_spec *spec)
{
	struct local_sid *local = calloc(1, sizeof(*local));

	if (local) {
		local->spec = *spec;
		HASH_ADD(hh, m->sids, spec.sid, sizeof(spec->sid), local);
	}
	return local;
}

static bool check(const struct local_spec *spec, struct err *err)
{
	const struct sid *sid = &spec->sid;

	if (sid->kind == SID_LABEL && sid->value < LABEL_MIN_UNRESERVED)
		return fail(err, ERR_BAD_LABEL, "label \"%u\" is reserved", sid->value);
	/* Packets to a Path Segment are dropped, so it may not be an address that the link needs. */
	if (sid->kind == SID_SRV6 && !in6_is_routable(&sid->addr))
		return invalid(err, "\"%s\" cannot be %s", sid_str(sid), role_name(spec->action));
	if (spec->nexthop.family == AF_INET6 && IN6_IS_ADDR_LINKLOCAL(&spec->nexthop.v6) &&
	    !spec->dev[0])
		return invalid(err, "the link-local next hop \"%s\" needs \"dev\"",
			       addr_str(&spec->nexthop));
	return true;
}

static bool change(struct model *m, struct local_sid *local, const struct local_spec *spec,
		   struct err *err)
{
	const struct local_spec before = local->spec;
	struct err ignored;

	if (before.action != spec->action && MAX(before.action, spec->action) >= ACTION_PSID)
		return invalid(err, "\"%s\" is in use as %s", sid_str(&spec->sid),
			       role_name(before.action));
	local->spec = *spec;
	if (m->backend->sync_sid(m, local, err))
		return true;
	local->spec = before;
	m->backend->sync_sid(m, local, &ignored);
	return false;
}

bool local_sid_set(struct model *m, const struct local_spec *spec, const char *name,
		   struct err *err)
{
	struct local_sid *local = local_sid_find(m, &spec->sid);

	if (!check(spec, err))
		return false;
	if (local) {
		if (!change(m, local, spec, err))
			return false;
	} else {
		if (!imposed_check_own(m, &spec->sid, spec->action == ACTION_PSID, err))
			return false;
		local = local_sid_new(m, spec);
		if (!local)
			return no_memory(err);
		if (!m->backend->sync_sid(m, local, err)) {
			local_sid_delete(m, local);
			return false;
		}
	}
	reason_set(&local->name, name);
	return true;
}

void local_sid_delete(struct model *m, struct local_sid *local)
{
	m->backend->drop_sid(m, local);
	HASH_DEL(m->sids, local);
	free(local->name);
	free(local->reason);
	free(local);
}

const char *local_sid_reason(const struct model *m, const struct local_sid *local)
{
	if (local->spec.action == ACTION_PSID && m->node.psid_mode == PSID_OFF)
		return "Path Segment processing is off; see \"node set psid-processing\"";
	return local->reason;
}
