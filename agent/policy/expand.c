// SPDX-License-Identifier: GPL-2.0
#include "policy/expand.h"

#include "policy/delivery.h"
#include "policy/function.h"
#include "policy/srdb.h"

#define NOWHERE (-1)

struct expansion {
	struct model *m;
	enum plane plane;
	struct segment *segs;
	uint32_t count; /* may be more than there is room for */
};

/*
 * Returns the address of the hop @seg, or AF_UNSPEC if it has only a SID that the database
 * lacks.
 */
static struct addr forwarder_of(const struct model *m, const struct segment *seg)
{
	const struct srdb_entry *entry = NULL;

	if (seg->nai.type)
		return addr_make(nai_family(seg->nai.type), seg->nai.local);
	if (seg->sid.kind == SID_SRV6)
		entry = srdb_find_sid(&m->srdb, &seg->sid);
	else if (seg->sid.kind == SID_INDEX)
		entry = srdb_find_index(&m->srdb, seg->sid.value);
	else if (range_has(&m->node.srgb, seg->sid.value))
		entry = srdb_find_index(&m->srdb, seg->sid.value - m->node.srgb.first);
	return entry ? entry->local : (struct addr){ 0 };
}

static bool is_this_node(struct model *m, const struct addr *forwarder)
{
	return forwarder->family && model_owns(m, forwarder);
}

/* Returns the SID of function @id at @forwarder, or SID_NONE. A NULL @forwarder matches any. */
static struct sid function_sid(const struct expansion *e, uint32_t id, const struct addr *forwarder)
{
	const struct srdb_function *known = srdb_locate(&e->m->srdb, id, forwarder, e->plane);
	const struct function *own = function_find(e->m, id);

	if (own && sid_plane(&own->spec.sid) == e->plane &&
	    (!forwarder || is_this_node(e->m, forwarder)))
		return own->spec.sid;
	return known ? known->spec.sid : (struct sid){ 0 };
}

static void append(struct expansion *e, const struct segment *seg)
{
	if (e->count < MAX_LIST_SEGMENTS)
		e->segs[e->count] = *seg;
	e->count++;
}

static void append_forwarder(struct expansion *e, const struct segment *seg)
{
	const struct addr addr = forwarder_of(e->m, seg);

	/* The classifier needs no SID to reach its own functions. */
	if (e->count || seg->sid.kind || !is_this_node(e->m, &addr))
		append(e, seg);
}

static bool append_function(struct expansion *e, struct segment seg, const struct addr *forwarder,
			    struct err *err)
{
	const uint32_t id = seg.nai.local_id;

	if (seg.sid.kind == SID_INDEX) {
		const struct srdb_entry *owner =
			forwarder ? srdb_find_router(&e->m->srdb, forwarder) : NULL;

		seg.sid.kind = SID_LABEL;
		if (!srdb_srlb_label(owner ? &owner->spec.srlb : NULL, "its forwarder",
				     seg.sid.value, &seg.sid.value, err))
			return false;
	}
	if (!seg.sid.kind)
		seg.sid = function_sid(e, id, forwarder);
	if (!seg.sid.kind)
		return fail(err, ERR_UNKNOWN_NAI, "the SR database has no SID for function %u%s%s",
			    id, forwarder && forwarder->family ? " at " : "",
			    forwarder && forwarder->family ? addr_str(forwarder) : "");
	append(e, &seg);
	return true;
}

static bool expand_full(struct expansion *e, const struct seglist *list, struct err *err)
{
	const struct addr *at = NULL;
	struct addr forwarder;

	for (const struct segment *seg = list->segs; seg < list->segs + list->count; seg++) {
		if (seg->nai.type != NAI_FUNCTION) {
			forwarder = forwarder_of(e->m, seg);
			at = &forwarder;
			append_forwarder(e, seg);
		} else if (!append_function(e, *seg, at, err)) {
			return false;
		}
	}
	return true;
}

/*
 * The best way to spread a chain's functions over its hops. The tables are indexed by hop i
 * and function j, and describe the rest of the chain from there on.
 */
struct placement {
	/* The number of forwarders that can be given a function, or NOWHERE. */
	int8_t used[MAX_LIST_SEGMENTS + 1][MAX_CHAIN_FUNCTIONS + 1];
	/* The number of functions that hop i gets. */
	uint8_t share[MAX_LIST_SEGMENTS][MAX_CHAIN_FUNCTIONS + 1];
	/* The number of functions, from the first, that fit the forwarders in their order. */
	uint32_t placeable;
};

/*
 * Assigns functions to forwarders. A function may be at several of them. The PCE had a
 * reason to name each forwarder, so as many as possible get a function.
 */
static void place(const struct expansion *e, const struct seglist *list,
		  const struct functions *wanted, struct placement *p)
{
	bool has[MAX_LIST_SEGMENTS][MAX_CHAIN_FUNCTIONS + 1] = { 0 };
	const uint32_t n = wanted->count;

	p->placeable = 0;
	for (uint32_t i = 0; i < list->count; i++) {
		const struct addr forwarder = forwarder_of(e->m, &list->segs[i]);

		for (uint32_t j = 0; j < n; j++)
			has[i][j] = function_sid(e, wanted->ids[j], &forwarder).kind;
		while (has[i][p->placeable])
			p->placeable++;
	}
	memset(p->used, NOWHERE, sizeof(p->used));
	p->used[list->count][n] = 0;
	for (uint32_t i = list->count; i--;) {
		for (uint32_t j = 0; j <= n; j++) {
			for (uint32_t k = j; k == j || has[i][k - 1]; k++) {
				const int used = p->used[i + 1][k] + (k > j);

				if (p->used[i + 1][k] == NOWHERE || used < p->used[i][j])
					continue;
				p->used[i][j] = (int8_t)used;
				p->share[i][j] = k - j;
			}
		}
	}
}

static bool expand_compact(struct expansion *e, const struct seglist *list,
			   const struct functions *wanted, struct err *err)
{
	struct placement p;
	uint32_t next = 0;

	place(e, list, wanted, &p);
	if (p.placeable < wanted->count)
		return fail(err, ERR_UNKNOWN_NAI,
			    "the SR database has function %u at no forwarder that comes in turn",
			    wanted->ids[p.placeable]);
	for (uint32_t i = 0; i < list->count; i++) {
		const struct addr forwarder = forwarder_of(e->m, &list->segs[i]);

		append_forwarder(e, &list->segs[i]);
		for (const uint32_t end = next + p.share[i][next]; next < end; next++)
			if (!append_function(e, segment_of_function(wanted->ids[next]), &forwarder,
					     err))
				return false;
	}
	return true;
}

static bool ends_at(const struct expansion *e, const struct srdb_entry *egress)
{
	uint32_t last = e->count;
	struct addr forwarder;

	while (last && e->segs[last - 1].nai.type == NAI_FUNCTION)
		last--;
	if (!last)
		return is_this_node(e->m, &egress->local);
	forwarder = forwarder_of(e->m, &e->segs[last - 1]);
	return srdb_find_router(&e->m->srdb, &forwarder) == egress;
}

/* Whether the hop @seg only leads to its node. A PCE may also give one of the node's other SIDs. */
static bool is_node_sid(const struct model *m, const struct segment *seg)
{
	const struct srdb_entry *entry = srdb_find(&m->srdb, &seg->nai);

	if (!seg->sid.kind)
		return true;
	if (nai_is_adjacency(seg->nai.type) ||
	    behavior_decapsulates(delivery_behavior(m, seg, &seg->sid)))
		return false;
	return !entry || !entry->spec.srv6.kind || srdb_find_sid(&m->srdb, &seg->sid);
}

/*
 * Adds the egress's SID. The draft's route stops at the last function, and has no SID that
 * takes the header off.
 */
static void append_egress(struct expansion *e, const struct addr *endpoint)
{
	struct segment *last = &e->segs[e->count - 1];
	const bool at_function = last->nai.type == NAI_FUNCTION;
	const struct addr end = at_function ? *endpoint : forwarder_of(e->m, last);
	const struct srdb_entry *egress = srdb_find_router(&e->m->srdb, &end);

	if (!egress)
		return;
	if (e->plane == PLANE_MPLS) {
		if (at_function && egress->spec.mpls.kind && !ends_at(e, egress))
			append(e, &(struct segment){ .nai = egress->spec.nai });
	} else if (at_function && egress->spec.decap.kind) {
		append(e,
		       &(struct segment){ egress->spec.decap, egress->spec.nai, BEHAVIOR_UNKNOWN });
	} else if (!at_function && egress->spec.decap.kind && is_node_sid(e->m, last)) {
		last->sid = egress->spec.decap;
		last->behavior = BEHAVIOR_UNKNOWN;
		last->verify = false;
	}
}

bool chain_expand(struct model *m, const struct path_spec *spec, struct seglist *list,
		  struct segment *buf, struct err *err)
{
	struct expansion e = { m, list->plane, buf };
	bool ok;

	if (form_is_compact(spec->chain->form))
		ok = expand_compact(&e, list, &spec->chain->functions, err);
	else
		ok = expand_full(&e, list, err);
	if (!ok)
		return false;
	if (e.count && e.count < MAX_LIST_SEGMENTS)
		append_egress(&e, &spec->key.endpoint);
	list->segs = buf;
	list->count = MIN(e.count, MAX_LIST_SEGMENTS);
	return true;
}
