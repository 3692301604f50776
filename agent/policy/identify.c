// SPDX-License-Identifier: GPL-2.0
#include "policy/identify.h"

/* @srgb is that of the router that reads the label. If it is unknown, the owner's stands in. */
static bool is_prefix_label(const struct srdb_entry *entry, const struct label_range *srgb,
			    uint32_t label)
{
	if (!srgb->first)
		srgb = &entry->spec.srgb;
	return entry->spec.mpls.kind == SID_INDEX && range_has(srgb, label) &&
	       label - srgb->first == entry->spec.mpls.value;
}

/* An adjacency's label means something only to the router that owns it. */
static bool is_adjacency_label(const struct model *m, const struct srdb_entry *entry,
			       const struct srdb_entry *reader, bool first, uint32_t label)
{
	if (entry->spec.mpls.kind != SID_LABEL || entry->spec.mpls.value != label)
		return false;
	if (first)
		return !entry->spec.router.family ||
		       addr_equal(&entry->spec.router, &m->node.router_id);
	return reader && srdb_find_router(&m->srdb, &entry->local) == reader;
}

/* Returns the only entry that @label can stand for, or NULL. */
static const struct srdb_entry *find_label(const struct model *m, const struct srdb_entry *reader,
					   bool first, uint32_t label)
{
	const struct label_range unknown = { 0 }, *srgb = reader ? &reader->spec.srgb : &unknown;
	const struct srdb_entry *entry, *found = NULL;

	if (first)
		srgb = &m->node.srgb;
	for_each_hashed(entry, m->srdb.by_nai) {
		if (nai_is_adjacency(entry->spec.nai.type) ?
			    !is_adjacency_label(m, entry, reader, first, label) :
			    !is_prefix_label(entry, srgb, label))
			continue;
		if (found)
			return NULL;
		found = entry;
	}
	return found;
}

void identify_labels(const struct model *m, struct segment *segs, uint32_t count)
{
	const struct srdb_entry *reader = NULL, *entry;

	for (uint32_t i = 0; i < count; i++) {
		struct segment *seg = &segs[i];

		if (seg->nai.type)
			entry = srdb_find(&m->srdb, &seg->nai);
		else if (seg->sid.kind == SID_INDEX)
			entry = srdb_find_index(&m->srdb, seg->sid.value);
		else
			entry = find_label(m, reader, !i, seg->sid.value);
		if (entry && (entry->spec.nai.type == NAI_IPV4_NODE ||
			      entry->spec.nai.type == NAI_IPV4_ADJACENCY))
			seg->nai = entry->spec.nai;
		reader = entry ? srdb_far_end(&m->srdb, entry) : NULL;
	}
}
