// SPDX-License-Identifier: GPL-2.0
#include "dataplane/internal.h"

#include <stdlib.h>

/* In place of an owner. */
#define UNCLAIMED 1
#define AWAITED 2

#define MAX_LOCAL_LABELS (1 << 20)
#define KEY_LEN 5

struct inherited {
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
};

static uint64_t *owner_at(const struct dataplane *dp, enum id_kind kind, uint32_t id)
{
	return &dp->claims.owners[kind][id - kinds[kind].first];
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

static void save(struct dataplane *dp, enum id_kind kind, uint32_t id)
{
	const uint64_t *owner = owner_at(dp, kind, id);
	uint8_t key[KEY_LEN];

	if (*owner > AWAITED)
		store_put(dp->store, RECORD_ID, key_of(kind, id, key),
			  rd_over(owner, sizeof(*owner)));
}

void claims_save(struct dataplane *dp)
{
	for (enum id_kind kind = 0; kind < ID_KINDS; kind++)
		for_each_id(&dp->claims.pools[kind], id)
			save(dp, kind, id);
}

static int compare(const void *first, const void *second)
{
	const struct inherited *a = first, *b = second;

	return a->owner != b->owner ? (a->owner > b->owner ? 1 : -1) : (int)a->kind - (int)b->kind;
}

static bool inherit_all(struct dataplane *dp)
{
	struct claims *claims = &dp->claims;
	const struct record *record;
	size_t count = 0;

	for_each_record(dp->store, RECORD_ID, record)
		count++;
	claims->inherited = calloc(count + 1, sizeof(*claims->inherited));
	if (!claims->inherited)
		return false;
	for_each_record(dp->store, RECORD_ID, record) {
		struct inherited *next = &claims->inherited[claims->ninherited];
		struct rd key = record->key, value = record->value;

		next->kind = rd_u8(&key);
		next->id = rd_u32(&key);
		rd_bytes(&value, &next->owner, sizeof(next->owner));
		if (!is_in_pool(next->kind, next->id) ||
		    !idpool_take(&claims->pools[next->kind], next->id))
			continue;
		*owner_at(dp, next->kind, next->id) = AWAITED;
		claims->ninherited++;
	}
	qsort(claims->inherited, claims->ninherited, sizeof(*claims->inherited), compare);
	return true;
}

bool claims_init(struct dataplane *dp, struct err *err)
{
	struct claims *claims = &dp->claims;

	for (enum id_kind kind = 0; kind < ID_KINDS; kind++) {
		if (!idpool_init(&claims->pools[kind], kinds[kind].first, kinds[kind].last))
			return no_memory(err);
		claims->owners[kind] = calloc(claims->pools[kind].size, sizeof(uint64_t));
		if (!claims->owners[kind])
			return no_memory(err);
	}
	claims->pools[ID_LABEL].compact = true;
	return inherit_all(dp) || no_memory(err);
}

void claims_fini(struct claims *claims)
{
	for (enum id_kind kind = 0; kind < ID_KINDS; kind++) {
		idpool_fini(&claims->pools[kind]);
		free(claims->owners[kind]);
	}
	free(claims->inherited);
}

static uint32_t own(struct dataplane *dp, enum id_kind kind, uint32_t id, uint64_t owner)
{
	*owner_at(dp, kind, id) = owner;
	save(dp, kind, id);
	return id;
}

uint32_t inherit_id(struct dataplane *dp, enum id_kind kind, uint64_t owner)
{
	const struct claims *claims = &dp->claims;
	const struct inherited *old = NULL;

	if (claims->ninherited)
		old = bsearch(&(struct inherited){ owner, kind }, claims->inherited,
			      claims->ninherited, sizeof(*old), compare);
	return old && *owner_at(dp, kind, old->id) == AWAITED ? own(dp, kind, old->id, owner) : 0;
}

uint32_t take_id(struct dataplane *dp, enum id_kind kind, uint64_t owner, struct err *err)
{
	struct idpool *pool = &dp->claims.pools[kind];
	uint32_t id = inherit_id(dp, kind, owner);

	if (id)
		return id;
	id = idpool_get(pool);
	if (!id && reclaim(dp))
		id = idpool_get(pool);
	if (id)
		return own(dp, kind, id, owner);
	err_set(err, ERR_LIMIT, "the data plane has no room for more %s", kinds[kind].what);
	return 0;
}

void disown_id(struct dataplane *dp, enum id_kind kind, uint32_t id)
{
	uint64_t *owner = owner_at(dp, kind, id);
	uint8_t key[KEY_LEN];

	if (*owner > AWAITED)
		store_delete(dp->store, RECORD_ID, key_of(kind, id, key));
	*owner = NO_OWNER;
}

void give_id(struct dataplane *dp, enum id_kind kind, uint32_t id)
{
	disown_id(dp, kind, id);
	idpool_put(&dp->claims.pools[kind], id);
}

void note_orphan(struct dataplane *dp, enum id_kind kind, uint32_t id)
{
	if (is_in_pool(kind, id) && idpool_take(&dp->claims.pools[kind], id))
		*owner_at(dp, kind, id) = UNCLAIMED;
}

bool adopt_orphan(struct dataplane *dp, enum id_kind kind, uint32_t id, uint64_t owner)
{
	return is_in_pool(kind, id) && *owner_at(dp, kind, id) == UNCLAIMED &&
	       own(dp, kind, id, owner);
}

void release_orphans(struct dataplane *dp,
		     void (*release)(struct dataplane *dp, enum id_kind kind, uint32_t id))
{
	struct claims *claims = &dp->claims;

	for (enum id_kind kind = 0; kind < ID_KINDS; kind++)
		for_each_id(&claims->pools[kind], id)
			if (*owner_at(dp, kind, id) == UNCLAIMED ||
			    *owner_at(dp, kind, id) == AWAITED)
				release(dp, kind, id);
	free(claims->inherited);
	claims->inherited = NULL;
	claims->ninherited = 0;
}
