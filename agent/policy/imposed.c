// SPDX-License-Identifier: GPL-2.0
#include "policy/imposed.h"

#include "policy/local.h"
#include "policy/srdb.h"

#define MAX_SPEC_SIDS (MAX_PATH_LISTS * (MAX_LIST_SEGMENTS + 1) + 1)

struct use {
	const struct sid *sid;
	bool as_psid;
};

static struct imposed_sid *find(const struct model *m, const struct sid *sid)
{
	struct imposed_sid *entry = NULL;

	if (sid->kind == SID_SRV6)
		HASH_FIND(hh, m->imposed, &sid->addr, sizeof(sid->addr), entry);
	return entry;
}

static uint32_t *count_of(struct imposed_sid *entry, bool as_psid)
{
	return as_psid ? &entry->as_psid : &entry->as_segment;
}

static bool is_imposed(const struct model *m, const struct sid *sid, bool as_psid)
{
	struct imposed_sid *entry = find(m, sid);

	return entry && *count_of(entry, as_psid);
}

/* Returns the number of @uses. A PCE's segments are left out, to spare the memory. */
static size_t list_uses(const struct path_spec *spec, struct use *uses)
{
	const bool configured = spec->id.origin == ORIGIN_CONFIG;
	size_t count = 0;

	for (uint32_t n = 0; n < spec->nlists; n++) {
		const struct seglist *list = &spec->lists[n];

		uses[count++] = (struct use){ &list->psid, true };
		for (uint32_t i = 0; configured && i < list->count; i++)
			uses[count++] = (struct use){ &list->segs[i].sid };
	}
	if (configured && spec_service(spec))
		uses[count++] = (struct use){ spec_service(spec) };
	return count;
}

static void put_uses(struct model *m, const struct use *uses, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		struct imposed_sid *entry = find(m, uses[i].sid);

		if (!entry)
			continue;
		--*count_of(entry, uses[i].as_psid);
		if (entry->as_psid || entry->as_segment)
			continue;
		HASH_DEL(m->imposed, entry);
		free(entry);
	}
}

bool imposed_get(struct model *m, const struct path_spec *spec, struct err *err)
{
	struct use uses[MAX_SPEC_SIDS];
	const size_t count = list_uses(spec, uses);

	for (size_t i = 0; i < count; i++) {
		struct imposed_sid *entry = find(m, uses[i].sid);

		if (uses[i].sid->kind != SID_SRV6)
			continue;
		if (!entry) {
			entry = calloc(1, sizeof(*entry));
			if (!entry) {
				put_uses(m, uses, i);
				return no_memory(err);
			}
			entry->addr = uses[i].sid->addr;
			HASH_ADD(hh, m->imposed, addr, sizeof(entry->addr), entry);
		}
		++*count_of(entry, uses[i].as_psid);
	}
	return true;
}

void imposed_put(struct model *m, const struct path_spec *spec)
{
	struct use uses[MAX_SPEC_SIDS];

	put_uses(m, uses, list_uses(spec, uses));
}

static bool refuse_as_segment(const struct sid *sid, struct err *err)
{
	return fail(err, ERR_PSID_RULES, "Path Segment \"%s\" cannot also be a segment",
		    sid_str(sid));
}

bool imposed_check_own(const struct model *m, const struct sid *sid, bool is_psid, struct err *err)
{
	return m->restoring || !is_imposed(m, sid, !is_psid) || refuse_as_segment(sid, err);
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

bool imposed_check_locator(const struct model *m, const struct prefix *locator, struct err *err)
{
	const struct sid sid = sid_from_in6(&locator->addr.v6);
	const struct local_sid *local = local_sid_find(m, &sid);

	if (m->restoring || !locator->addr.family || prefix_equal(locator, &m->node.locator))
		return true;
	if (is_imposed(m, &sid, true) || (local && local->spec.action == ACTION_PSID))
		return invalid(err, "\"%s\" is a Path Segment, whose function would be zero",
			       sid_str(&sid));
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
	return !is_imposed(m, psid, false) || refuse_as_segment(psid, err);
}

bool imposed_check_segment(const struct model *m, const struct sid *sid, struct err *err)
{
	const struct local_sid *local = local_sid_find(m, sid);

	if (is_imposed(m, sid, true) || (local && local->spec.action == ACTION_PSID) ||
	    is_called_psid(srdb_find_sid(&m->srdb, sid)))
		return refuse_as_segment(sid, err);
	return true;
}
