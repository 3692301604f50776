// SPDX-License-Identifier: GPL-2.0
/* How a path and its segment lists are doing: what the backend writes, and what others read. */
#include "policy/path.h"
#include "policy/resolve.h"

uint32_t path_main_list(const struct path *path)
{
	for_each_list(path, i)
		if (path->lists[i].valid)
			return i;
	return 0;
}

const char *path_reason(const struct path *path)
{
	const struct list_state *list = &path->lists[path_main_list(path)];

	if (path->spec->key.tail)
		return NULL;
	if (!path->spec->nlists)
		return path->awaiting ?: "the path has no segment list";
	if (list->valid)
		return NULL;
	return list->reason ?: "out of memory";
}

struct seglist path_actual_list(const struct path *path, uint32_t i, struct segment *buf)
{
	struct seglist list = path->spec->lists[i];

	if (!path->lists[i].sids)
		return list;
	list.count = path->lists[i].nsids;
	for (uint32_t n = 0; n < list.count; n++) {
		if (path->spec->chain)
			buf[n] = (struct segment){ .behavior = BEHAVIOR_UNKNOWN };
		else
			buf[n] = list.segs[n];
		buf[n].sid = path->lists[i].sids[n];
	}
	list.segs = buf;
	return list;
}

/* Stores the resolved SIDs, if they differ from those given. Returns whether @state has changed. */
static bool keep_sids(struct list_state *state, const struct seglist *list,
		      const struct resolved *to)
{
	const uint32_t count = to ? to->list.count : 0;
	const size_t size = count * sizeof(*to->sids);
	bool as_given = !to || to->list.segs == list->segs;

	for (uint32_t n = 0; as_given && n < count; n++)
		as_given = sid_equal(&to->sids[n], &list->segs[n].sid);
	if (as_given && !state->sids)
		return false;
	if (!as_given && state->sids && state->nsids == count &&
	    !memcmp(state->sids, to->sids, size))
		return false;
	free(state->sids);
	state->sids = as_given ? NULL : malloc(size);
	state->nsids = count;
	if (state->sids)
		memcpy(state->sids, to->sids, size);
	return true;
}

void list_set_state(struct path *path, uint32_t i, const struct resolved *to, const struct err *why)
{
	struct list_state *state = &path->lists[i];

	state->valid = to;
	state->needs_service = to && to->needs_service;
	if (!to)
		state->fault = why->kind;
	path->changed |= reason_set(&state->reason, to ? NULL : why->msg);
	path->changed |= keep_sids(state, &path->spec->lists[i], to);
}

enum probe_mode path_probe_mode(const struct model *m, const struct path *path)
{
	if (path->spec->key.tail)
		return PROBE_OFF;
	return path->spec->probe ?: m->node.stamp.probe;
}

bool list_is_live(const struct model *m, const struct path *path, uint32_t i, struct err *why)
{
	if (path->lists[i].silent && path_probe_mode(m, path) == PROBE_LIVENESS)
		return fail(why, ERR_NO_ROUTE, "its probes are not answered");
	return true;
}

bool error_refuses(const struct err *why, bool strict)
{
	switch (why->kind) {
	case ERR_NO_ROUTE:
	case ERR_UNVERIFIED:
		return false;
	case ERR_KERNEL:
	case ERR_LIMIT:
	case ERR_NO_MEMORY:
		return true;
	default:
		return strict;
	}
}

bool trial_refuses(const struct trial *trial, const struct path *path, const struct err *why)
{
	if (!trial || trial->path != path)
		return false;
	/* What an earlier agent has accepted stays, though it is down. */
	if (why->kind == ERR_PSID_RULES)
		return !trial->restores;
	return error_refuses(why, trial->strict);
}
