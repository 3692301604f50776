// SPDX-License-Identifier: GPL-2.0
#include "policy/srdb.h"

struct nai nai_of_node(const struct addr *addr)
{
	struct nai nai = { .type = addr->family == AF_INET ? NAI_IPV4_NODE : NAI_IPV6_NODE };

	memcpy(nai.local, addr->bytes, sizeof(nai.local));
	return nai;
}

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
	if (nai_is_adjacency(spec->nai.type))
		HASH_ADD(hh_interface, db->by_interface, local, sizeof(entry->local), entry);
}

bool srdb_set(struct model *m, const struct srdb_spec *spec, unsigned int source, struct err *err)
{
	struct srdb_entry *entry = srdb_find(&m->srdb, &spec->nai);
	const struct srdb_entry *rival =
		has_prefix_sid(spec) ? srdb_find_index(&m->srdb, spec->mpls.value) : NULL;

	if (rival && rival != entry)
		return invalid(err, "index \"%u\" belongs to %s", spec->mpls.value,
			       nai_str(&rival->spec.nai));
	if (entry)
		unlink_entry(&m->srdb, entry);
	else
		entry = malloc(sizeof(*entry));
	if (!entry)
		return no_memory(err);
	*entry = (struct srdb_entry){ .spec = *spec, .source = source };
	link_entry(&m->srdb, entry);
	m->backend->sync_srdb(m);
	return true;
}

void srdb_delete(struct model *m, struct srdb_entry *entry)
{
	unlink_entry(&m->srdb, entry);
	free(entry);
	m->backend->sync_srdb(m);
}

void srdb_import(struct model *m, unsigned int source, const struct srdb_spec *specs, size_t count)
{
	struct srdb_entry *entry, *next;
	struct err ignored;

	for_each_hashed(entry, m->srdb.by_nai)
		entry->stale = entry->source == source;
	for (size_t i = 0; i < count; i++) {
		entry = srdb_find(&m->srdb, &specs[i].nai);
		if (entry && !memcmp(&entry->spec, &specs[i], sizeof(*specs)))
			entry->stale = false;
	}
	/* What has gone or changed goes first, so that an index can move to another node. */
	HASH_ITER(hh, m->srdb.by_nai, entry, next)
		if (entry->stale)
			srdb_delete(m, entry);
	for (size_t i = 0; i < count; i++)
		if (!srdb_find(&m->srdb, &specs[i].nai))
			srdb_set(m, &specs[i], source, &ignored);
}
