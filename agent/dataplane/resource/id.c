// SPDX-License-Identifier: GPL-2.0
#include "dataplane/resource/id.h"

#include <stdlib.h>

#include "dataplane/resource/numbers.h"
#include "policy/classifier.h"
#include "policy/record.h"
#include "uapi/failover.h"
#include "uapi/function.h"
#include "uapi/service.h"

/* An orphan has one of these values where other numbers have their owner. */
#define ORPHAN_UNKNOWN 1 /* the kernel uses the number, and the saved state names no owner */
#define ORPHAN_SAVED 2 /* the saved state names an owner, which has not asked yet */

#define MAX_LOCAL_LABELS (1 << 20)
#define KEY_LEN 5

struct saved_id {
	uint64_t owner;
	enum id_kind kind;
	uint32_t id;
};

static const struct {
	const char *what;
	uint32_t first, last;
} kinds[ID_KINDS] = {
	[ID_POLICY] = { "policies", 1, SRPCC_MAX_POLICIES - 1 },
	[ID_COUNTER] = { "segment lists", SRPCC_MAX_POLICIES,
			 SRPCC_MAX_POLICIES + SRPCC_MAX_LISTS - 1 },
	[ID_LABEL] = { "labels", 1, MAX_LOCAL_LABELS },
	[ID_MEMBER] = { "nexthops", MEMBER_NEXTHOP_BASE,
			MEMBER_NEXTHOP_BASE + 2 * SRPCC_MAX_LISTS },
	[ID_CLASS] = { "classes", CLASS_TABLE_BASE, CLASS_TABLE_BASE + MAX_CLASSES },
	[ID_PEER] = { "BFD sessions", 1, SRPCC_MAX_PEERS - 1 },
	[ID_FAILOVER] = { "failovers", 1, SRPCC_MAX_FAILOVERS - 1 },
	[ID_FUNCTION] = { "functions", 1, SRPCC_MAX_FUNCTIONS - 1 },
	[ID_SERVICE] = { "services", 1, SRPCC_MAX_SERVICES - 1 },
};

static uint64_t *owner_at(const struct id_table *ids, enum id_kind kind, uint32_t id)
{
	return &ids->owners[kind][id - kinds[kind].first];
}

static bool is_in_pool(enum id_kind kind, uint32_t id)
{
	return kind < ID_KINDS && id >= kinds[kind].first && id <= kinds[kind].last;
}

static struct rd key_of(enum id_kind kind, uint32_t id, uint8_t *buf)
{
	struct wr wr = wr_over(buf, KEY_LEN);

	wr_u8(&wr, kind);
	wr_u32(&wr, id);
	return rd_over(buf, wr.len);
}

static void save(struct id_table *ids, enum id_kind kind, uint32_t id)
{
	const uint64_t *owner = owner_at(ids, kind, id);
	uint8_t key[KEY_LEN];

	if (*owner > ORPHAN_SAVED)
		store_put(ids->store, RECORD_ID, key_of(kind, id, key),
			  rd_over(owner, sizeof(*owner)));
}

void ids_save(struct id_table *ids)
{
	for (enum id_kind kind = 0; kind < ID_KINDS; kind++)
		for_each_id(&ids->pools[kind], id)
			save(ids, kind, id);
}

static int compare(const void *first, const void *second)
{
	const struct saved_id *a = first, *b = second;

	if (a->owner != b->owner)
		return a->owner > b->owner ? 1 : -1;
	return (int)a->kind - (int)b->kind;
}

static bool inherit_all(struct id_table *ids)
{
	const struct record *record;
	size_t count = 0;

	for_each_record(ids->store, RECORD_ID, record)
		count++;
	ids->saved = calloc(count + 1, sizeof(*ids->saved));
	if (!ids->saved)
		return false;
	for_each_record(ids->store, RECORD_ID, record) {
		struct saved_id *next = &ids->saved[ids->nsaved];
		struct rd key = record->key, value = record->value;

		next->kind = rd_u8(&key);
		next->id = rd_u32(&key);
		rd_bytes(&value, &next->owner, sizeof(next->owner));
		if (!is_in_pool(next->kind, next->id))
			continue;
		if (!idpool_take(&ids->pools[next->kind], next->id))
			continue;
		*owner_at(ids, next->kind, next->id) = ORPHAN_SAVED;
		ids->nsaved++;
	}
	qsort(ids->saved, ids->nsaved, sizeof(*ids->saved), compare);
	return true;
}

bool ids_init(struct id_table *ids, struct err *err)
{
	for (enum id_kind kind = 0; kind < ID_KINDS; kind++) {
		if (!idpool_init(&ids->pools[kind], kinds[kind].first, kinds[kind].last))
			return no_memory(err);
		ids->owners[kind] = calloc(ids->pools[kind].size, sizeof(uint64_t));
		if (!ids->owners[kind])
			return no_memory(err);
	}
	ids->pools[ID_LABEL].compact = true;
	if (!inherit_all(ids))
		return no_memory(err);
	return true;
}

void ids_fini(struct id_table *ids)
{
	for (enum id_kind kind = 0; kind < ID_KINDS; kind++) {
		idpool_fini(&ids->pools[kind]);
		free(ids->owners[kind]);
	}
	free(ids->saved);
}

static uint32_t set_owner(struct id_table *ids, enum id_kind kind, uint32_t id, uint64_t owner)
{
	*owner_at(ids, kind, id) = owner;
	save(ids, kind, id);
	return id;
}

uint32_t id_inherit(struct id_table *ids, enum id_kind kind, uint64_t owner)
{
	const struct saved_id key = { owner, kind };
	const struct saved_id *old;

	if (!ids->nsaved)
		return 0;
	old = bsearch(&key, ids->saved, ids->nsaved, sizeof(*old), compare);
	if (!old || *owner_at(ids, kind, old->id) != ORPHAN_SAVED)
		return 0;
	return set_owner(ids, kind, old->id, owner);
}

uint32_t id_alloc(struct id_table *ids, enum id_kind kind, uint64_t owner, struct err *err)
{
	struct idpool *pool = &ids->pools[kind];
	uint32_t id = id_inherit(ids, kind, owner);

	if (id)
		return id;
	id = idpool_get(pool);
	if (!id && ids->reclaim(ids->reclaim_arg))
		id = idpool_get(pool);
	if (id)
		return set_owner(ids, kind, id, owner);
	err_set(err, ERR_LIMIT, "the data plane has no room for more %s", kinds[kind].what);
	return 0;
}

void id_disown(struct id_table *ids, enum id_kind kind, uint32_t id)
{
	uint64_t *owner = owner_at(ids, kind, id);
	uint8_t key[KEY_LEN];

	if (*owner > ORPHAN_SAVED)
		store_delete(ids->store, RECORD_ID, key_of(kind, id, key));
	*owner = NO_OWNER;
}

void id_free(struct id_table *ids, enum id_kind kind, uint32_t id)
{
	id_disown(ids, kind, id);
	idpool_put(&ids->pools[kind], id);
}

void id_note_orphan(struct id_table *ids, enum id_kind kind, uint32_t id)
{
	if (is_in_pool(kind, id) && idpool_take(&ids->pools[kind], id))
		*owner_at(ids, kind, id) = ORPHAN_UNKNOWN;
}

bool id_adopt_orphan(struct id_table *ids, enum id_kind kind, uint32_t id, uint64_t owner)
{
	if (!is_in_pool(kind, id) || *owner_at(ids, kind, id) != ORPHAN_UNKNOWN)
		return false;
	set_owner(ids, kind, id, owner);
	return true;
}

void ids_release_orphans(struct id_table *ids,
			 void (*release)(void *arg, enum id_kind kind, uint32_t id), void *arg)
{
	for (enum id_kind kind = 0; kind < ID_KINDS; kind++)
		for_each_id(&ids->pools[kind], id)
			if (*owner_at(ids, kind, id) == ORPHAN_UNKNOWN ||
			    *owner_at(ids, kind, id) == ORPHAN_SAVED)
				release(arg, kind, id);
	free(ids->saved);
	ids->saved = NULL;
	ids->nsaved = 0;
}
