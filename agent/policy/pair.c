// SPDX-License-Identifier: GPL-2.0
#include "policy/pair.h"

#include <stdlib.h>

#include "policy/psid.h"

static bool starts_at(const struct path_spec *spec, const struct addr *addr)
{
	return addr_is_zero(&spec->pair->headend) || addr_equal(&spec->pair->headend, addr);
}

/* Checks that @spec may be in one association with @member (RFC 9059 section 5.7). */
static bool check_member(const struct path *member, const struct path *self,
			 const struct path_spec *spec, struct err *err)
{
	const struct path_spec *other = member ? member->spec : NULL;

	if (!member || member == self)
		return true;
	if (other->pair->reverse == spec->pair->reverse)
		return fail(err, ERR_PAIR_DIRECTION, "path %s is the %s one already", other->name,
			    spec->pair->reverse ? "reverse" : "forward");
	if (other->pair->co_routed != spec->pair->co_routed)
		return fail(err, ERR_PAIR_CO_ROUTED, "path %s is%s co-routed", other->name,
			    other->pair->co_routed ? "" : " not");
	if (other->key.tail == spec->key.tail || !starts_at(other, &spec->key.endpoint) ||
	    !starts_at(spec, &other->key.endpoint))
		return fail(err, ERR_PAIR_ENDS, "path %s does not go the opposite way",
			    other->name);
	return true;
}

struct pair *pair_get(struct model *m, const struct path *self, const struct path_spec *spec,
		      struct err *err)
{
	const struct pair_key key = { spec->pair->source, spec->pair->id };
	struct pair *pair;

	HASH_FIND(hh, m->pairs, &key, sizeof(key), pair);
	if (pair && (!check_member(pair->head, self, spec, err) ||
		     !check_member(pair->tail, self, spec, err)))
		return NULL;
	if (!pair) {
		pair = calloc(1, sizeof(*pair));
		if (!pair) {
			err_no_memory(err);
			return NULL;
		}
		pair->key = key;
		HASH_ADD(hh, m->pairs, key, sizeof(key), pair);
	}
	pair->users++;
	return pair;
}

void pair_put(struct model *m, struct pair *pair)
{
	if (!pair || --pair->users)
		return;
	HASH_DEL(m->pairs, pair);
	free(pair);
}

static void set_member(struct model *m, struct pair *pair, bool tail, struct path *path)
{
	if (tail)
		pair->tail = path;
	else
		pair->head = path;
	if (pair->bound && !pair->bound->psid.bound_by_operator)
		psid_bind(m, pair->bound, NULL);
	pair->bound = pair->head && pair->tail ? pair->tail->psid : NULL;
	if (pair->bound && !pair->bound->psid.bound_by_operator)
		psid_bind(m, pair->bound, pair->head->policy);
}

void pair_move(struct model *m, struct path *path, struct pair *from, struct pair *to)
{
	if (from)
		set_member(m, from, path->spec->key.tail, NULL);
	if (to)
		set_member(m, to, path->spec->key.tail, path);
}
