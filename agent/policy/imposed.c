// SPDX-License-Identifier: GPL-2.0
#include "policy/imposed.h"

#include "policy/local.h"
#include "policy/srdb.h"

static struct imposed_psid *find(const struct model *m, const struct sid *sid)
{
	struct imposed_psid *entry = NULL;

	if (sid->kind == SID_SRV6)
		HASH_FIND(hh, m->imposed, &sid->addr, sizeof(sid->addr), entry);
	return entry;
}

static void put_lists(struct model *m, const struct seglist *lists, uint32_t count)
{
	for (uint32_t i = 0; i < count; i++) {
		struct imposed_psid *entry = find(m, &lists[i].psid);

		if (!entry || --entry->lists)
			continue;
		HASH_DEL(m->imposed, entry);
		free(entry);
	}
}

bool imposed_get(struct model *m, const struct path_spec *spec, struct err *err)
{
	for (uint32_t i = 0; i < spec->nlists; i++) {
		const struct sid *psid = &spec->lists[i].psid;
		struct imposed_psid *entry = find(m, psid);

		if (psid->kind != SID_SRV6)
			continue;
		if (!entry) {
			entry = calloc(1, sizeof(*entry));
			if (!entry) {
				put_lists(m, spec->lists, i);
				return no_memory(err);
			}
			entry->addr = psid->addr;
			HASH_ADD(hh, m->imposed, addr, sizeof(entry->addr), entry);
		}
		entry->lists++;
	}
	return true;
}

void imposed_put(struct model *m, const struct path_spec *spec)
{
	put_lists(m, spec->lists, spec->nlists);
}

static bool is_called_psid(const struct srdb_entry *entry)
{
	return entry && entry->spec.behavior == BEHAVIOR_END_PSID;
}

bool imposed_check_function(const struct model *m, const struct sid *psid, struct err *err)
{
	const struct addr *locator = &m->node.locator.addr;

	if (psid->kind == SID_SRV6 && locator->family &&
	    IN6_ARE_ADDR_EQUAL(&psid->addr, &locator->v6))
		return fail(err, ERR_PSID_RULES,
			    "\"%s\" cannot be a Path Segment: its function is zero", sid_str(psid));
	return true;
}

bool imposed_check_value(const struct model *m, const struct sid *psid, struct err *err)
{
	const struct srdb_entry *entry = srdb_find_sid(&m->srdb, psid);
	const struct local_sid *local = local_sid_find(m, psid);

	if (!in6_is_routable(&psid->addr))
		return fail(err, ERR_PSID_RULES, "\"%s\" cannot be a Path Segment", sid_str(psid));
	if (!imposed_check_function(m, psid, err))
		return false;
	if ((entry && !is_called_psid(entry)) || srdb_find_decap(&m->srdb, psid) ||
	    (local && local->spec.action != ACTION_PSID))
		return fail(err, ERR_PSID_RULES, "\"%s\" cannot be a Path Segment: it is a SID",
			    sid_str(psid));
	return true;
}

bool imposed_check_segment(const struct model *m, const struct sid *sid, struct err *err)
{
	const struct local_sid *local = local_sid_find(m, sid);

	if (find(m, sid) || (local && local->spec.action == ACTION_PSID) ||
	    is_called_psid(srdb_find_sid(&m->srdb, sid)))
		return fail(err, ERR_PSID_RULES, "Path Segment \"%s\" cannot also be a segment",
			    sid_str(sid));
	return true;
}
