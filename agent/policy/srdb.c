// SPDX-License-Identifier: GPL-2.0
#include "policy/srdb.h"

struct srdb_entry *srdb_find(const struct srdb *db, const struct nai *nai)
{
	struct srdb_entry *entry;

	HASH_FIND(hh, db->by_nai, nai, sizeof(*nai), entry);
	return entry;
}

const struct srdb_entry *srdb_find_index(const struct srdb *db, uint32_t index)
{
	const struct srdb_entry *entry;

	HASH_FIND(hh_index, db->by_index, &index, sizeof(index), entry);
	return entry;
}

const struct srdb_entry *srdb_find_sid(const struct srdb *db, const struct sid *srv6)
{
	const struct srdb_entry *entry;

	HASH_FIND(hh_sid, db->by_sid, srv6, sizeof(*srv6), entry);
	return entry;
}

const struct srdb_entry *srdb_find_decap(const struct srdb *db, const struct sid *decap)
{
	const struct srdb_entry *entry;

	HASH_FIND(hh_decap, db->by_decap, decap, sizeof(*decap), entry);
	return entry;
}

static const struct srdb_entry *find_node(const struct srdb *db, const struct addr *addr)
{
	const struct nai nai = nai_of_node(addr);

	return addr->family ? srdb_find(db, &nai) : NULL;
}

static const struct srdb_entry *owner(const struct srdb *db, const struct srdb_entry *entry)
{
	if (entry && (entry->spec.router.family || nai_is_adjacency(entry->spec.nai.type)))
		return find_node(db, &entry->spec.router);
	return entry;
}

const struct srdb_entry *srdb_find_router(const struct srdb *db, const struct addr *addr)
{
	const struct srdb_entry *entry = find_node(db, addr);

	if (!entry)
		HASH_FIND(hh_interface, db->by_interface, addr, sizeof(*addr), entry);
	return owner(db, entry);
}

const struct srdb_entry *srdb_far_end(const struct srdb *db, const struct srdb_entry *entry)
{
	const struct nai *nai = &entry->spec.nai;
	const struct addr remote = addr_make(nai_family(nai->type), nai->remote);

	if (!nai_is_adjacency(nai->type))
		return owner(db, entry);
	return srdb_find_router(db, entry->spec.neighbor.family ? &entry->spec.neighbor : &remote);
}

uint32_t srdb_tunnel_label(const struct model *m, const struct tunnel *tunnel)
{
	const struct srdb_entry *node = srdb_far_end(&m->srdb, tunnel->to);
	const struct label_range *srgb = &m->node.srgb;
	uint32_t label;

	if (!srgb->first && node)
		srgb = &node->spec.srgb;
	label = srgb->first + tunnel->to->spec.mpls.value;
	return range_has(srgb, label) ? label : 0;
}

const struct srdb_entry *srdb_find_tunnel(const struct model *m, uint32_t label)
{
	const struct tunnel *tunnel;

	DL_FOREACH(m->srdb.tunnels, tunnel)
		if (srdb_tunnel_label(m, tunnel) == label)
			return tunnel->to;
	return NULL;
}

static void delete_tunnel(struct model *m, struct tunnel *tunnel)
{
	if (!tunnel)
		return;
	DL_DELETE(m->srdb.tunnels, tunnel);
	m->backend->drop_tunnel(m, tunnel);
	free(tunnel->reason);
	free(tunnel->warning);
	free(tunnel);
}

/* Returns the tunnel that @entry has, or a new one. @entry is optional. */
static struct tunnel *get_tunnel(struct model *m, const struct srdb_entry *entry)
{
	struct tunnel *tunnel;

	if (entry && entry->tunnel)
		return entry->tunnel;
	tunnel = calloc(1, sizeof(*tunnel));
	if (tunnel)
		DL_APPEND(m->srdb.tunnels, tunnel);
	return tunnel;
}

static bool has_prefix_sid(const struct srdb_spec *spec)
{
	return spec->mpls.kind == SID_INDEX && !nai_is_adjacency(spec->nai.type);
}

static void unlink_entry(struct srdb *db, struct srdb_entry *entry)
{
	HASH_DEL(db->by_nai, entry);
	if (has_prefix_sid(&entry->spec))
		HASH_DELETE(hh_index, db->by_index, entry);
	if (entry->spec.srv6.kind)
		HASH_DELETE(hh_sid, db->by_sid, entry);
	if (entry->spec.decap.kind)
		HASH_DELETE(hh_decap, db->by_decap, entry);
	if (nai_is_adjacency(entry->spec.nai.type))
		HASH_DELETE(hh_interface, db->by_interface, entry);
}

static void link_entry(struct srdb *db, struct srdb_entry *entry)
{
	const struct srdb_spec *spec = &entry->spec;

	entry->local = addr_make(nai_family(spec->nai.type), spec->nai.local);
	HASH_ADD(hh, db->by_nai, spec.nai, sizeof(spec->nai), entry);
	if (has_prefix_sid(spec))
		HASH_ADD(hh_index, db->by_index, spec.mpls.value, sizeof(spec->mpls.value), entry);
	if (spec->srv6.kind)
		HASH_ADD(hh_sid, db->by_sid, spec.srv6, sizeof(spec->srv6), entry);
	if (spec->decap.kind)
		HASH_ADD(hh_decap, db->by_decap, spec.decap, sizeof(spec->decap), entry);
	if (nai_is_adjacency(spec->nai.type))
		HASH_ADD(hh_interface, db->by_interface, local, sizeof(entry->local), entry);
}

static void announce(struct model *m)
{
	m->backend->sync_srdb(m);
	model_notify(m, &(struct model_event){ CHANGE_SRDB });
}

bool srdb_set(struct model *m, const struct srdb_spec *spec, unsigned int source, struct err *err)
{
	struct srdb_entry *entry = srdb_find(&m->srdb, &spec->nai);
	const struct srdb_entry *other =
		has_prefix_sid(spec) ? srdb_find_index(&m->srdb, spec->mpls.value) : NULL;
	struct tunnel *tunnel;

	if (other && other != entry)
		return invalid(err, "index \"%u\" belongs to %s", spec->mpls.value,
			       nai_str(&other->spec.nai));
	tunnel = spec->tunnel ? get_tunnel(m, entry) : NULL;
	if (spec->tunnel && !tunnel)
		return no_memory(err);
	if (entry && !tunnel)
		delete_tunnel(m, entry->tunnel);
	if (entry)
		unlink_entry(&m->srdb, entry);
	else
		entry = malloc(sizeof(*entry));
	if (!entry) {
		delete_tunnel(m, tunnel);
		return no_memory(err);
	}
	*entry = (struct srdb_entry){ .spec = *spec, .source = source, .tunnel = tunnel };
	link_entry(&m->srdb, entry);
	if (tunnel) {
		tunnel->to = entry;
		m->backend->sync_tunnel(m, tunnel);
	}
	announce(m);
	return true;
}

void srdb_delete(struct model *m, struct srdb_entry *entry)
{
	delete_tunnel(m, entry->tunnel);
	unlink_entry(&m->srdb, entry);
	free(entry);
	announce(m);
}

void srdb_import(struct model *m, unsigned int source, const struct srdb_spec *specs, size_t count)
{
	struct srdb_entry *entry, *next;
	bool changed = false;
	struct err ignored;

	for_each_hashed(entry, m->srdb.by_nai)
		entry->stale = entry->source == source;
	for (size_t i = 0; i < count; i++) {
		entry = srdb_find(&m->srdb, &specs[i].nai);
		if (entry && !memcmp(&entry->spec, &specs[i], sizeof(*specs)))
			entry->stale = false;
	}
	/*
	 * Old entries are deleted before new ones are added, so that an index can move to
	 * another node.
	 */
	HASH_ITER(hh, m->srdb.by_nai, entry, next) {
		changed |= entry->stale;
		if (entry->stale)
			srdb_delete(m, entry);
	}
	for (size_t i = 0; i < count; i++)
		if (!srdb_find(&m->srdb, &specs[i].nai))
			changed |= srdb_set(m, &specs[i], source, &ignored);
	if (changed)
		model_notify(m, &(struct model_event){ CHANGE_IMPORT });
}

static bool same_router(const struct srdb *db, const struct addr *a, const struct addr *b)
{
	const struct srdb_entry *router = srdb_find_router(db, a);

	return addr_equal(a, b) || (router && router == srdb_find_router(db, b));
}

struct srdb_function *srdb_locate(const struct srdb *db, uint32_t id, const struct addr *forwarder,
				  enum plane plane)
{
	struct srdb_function *function;

	DL_FOREACH(db->functions, function)
		if (function->spec.id == id && sid_plane(&function->spec.sid) == plane &&
		    (!forwarder || same_router(db, forwarder, &function->spec.forwarder)))
			break;
	return function;
}

bool srdb_set_function(struct model *m, const struct srdb_function_spec *spec, struct err *err)
{
	struct srdb_function *function =
		srdb_locate(&m->srdb, spec->id, &spec->forwarder, sid_plane(&spec->sid));

	if (!function) {
		function = malloc(sizeof(*function));
		if (!function)
			return no_memory(err);
		DL_APPEND(m->srdb.functions, function);
	}
	function->spec = *spec;
	m->backend->sync_srdb(m);
	return true;
}

void srdb_delete_function(struct model *m, struct srdb_function *function)
{
	DL_DELETE(m->srdb.functions, function);
	free(function);
	m->backend->sync_srdb(m);
}

static bool offset_label(const struct label_range *range, bool global, const char *whose,
			 uint32_t index, uint32_t *label, struct err *err)
{
	const char *block = global ? "SRGB" : "SRLB";

	if (!range || !range->first)
		return fail(err, global ? ERR_NO_SRGB : ERR_NO_SRLB,
			    "index %u needs the %s of %s, which is not known", index, block, whose);
	if (index > range->last - range->first)
		return fail(err, global ? ERR_SRGB_SIZE : ERR_SRLB_SIZE,
			    "index %u is beyond the %s of %s", index, block, whose);
	*label = range->first + index;
	return true;
}

bool srdb_srgb_label(const struct label_range *range, const char *whose, uint32_t index,
		     uint32_t *label, struct err *err)
{
	return offset_label(range, true, whose, index, label, err);
}

bool srdb_srlb_label(const struct label_range *range, const char *whose, uint32_t index,
		     uint32_t *label, struct err *err)
{
	return offset_label(range, false, whose, index, label, err);
}
