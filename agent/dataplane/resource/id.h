/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The numbers by which the kernel knows our objects: slots in maps, counters, labels,
 * nexthops and tables.
 *
 * Each number in use has an owner, which is a digest of what identifies the object in
 * the model. Numbers and owners are in the saved state. So the next agent gives each
 * object its old number, and with it the nexthop, map entries and counters that the
 * kernel has already.
 */
#ifndef DATAPLANE_RESOURCE_ID_H
#define DATAPLANE_RESOURCE_ID_H

#include "lib/digest.h"
#include "lib/idpool.h"
#include "lib/store.h"

/* These numbers are in the saved state. */
enum id_kind {
	ID_POLICY,
	ID_COUNTER,
	ID_LABEL,
	ID_MEMBER,
	ID_CLASS,
	ID_PEER,
	ID_FAILOVER,
	ID_FUNCTION,
	ID_SERVICE,
	ID_KINDS,
};

#define NO_OWNER 0 /* for a number that the next agent has no use for */

#define id_owner(key) digest_add(DIGEST_INIT, key, sizeof(*(key)))

struct saved_id;

struct id_table {
	struct store *store; /* optional */
	/* This is called when a pool is empty. It returns false if it could free no number. */
	bool (*reclaim)(void *arg);
	void *reclaim_arg;
	struct idpool pools[ID_KINDS];
	uint64_t *owners[ID_KINDS];
	struct saved_id *saved; /* sorted by owner; kept until the orphans are released */
	size_t nsaved;
};

/* Reserves the numbers in the saved state for their owners. */
bool ids_init(struct id_table *ids, struct err *err);
void ids_fini(struct id_table *ids);
void ids_save(struct id_table *ids);

/* Returns the number that @owner had under the last agent, or else a free one, or else 0. */
uint32_t id_alloc(struct id_table *ids, enum id_kind kind, uint64_t owner, struct err *err);
/* Returns the number that @owner had under the last agent, or else 0. */
uint32_t id_inherit(struct id_table *ids, enum id_kind kind, uint64_t owner);
/* Forgets the owner. The number stays in use until id_free(). */
void id_disown(struct id_table *ids, enum id_kind kind, uint32_t id);
void id_free(struct id_table *ids, enum id_kind kind, uint32_t id);

/* An orphan is a number that an earlier agent used, and that no owner has asked for yet. */
void id_note_orphan(struct id_table *ids, enum id_kind kind, uint32_t id);
/* Gives @id to @owner, if it is an orphan that the saved state knows nothing of. */
bool id_adopt_orphan(struct id_table *ids, enum id_kind kind, uint32_t id, uint64_t owner);
/* Calls @release for each remaining orphan. */
void ids_release_orphans(struct id_table *ids,
			 void (*release)(void *arg, enum id_kind kind, uint32_t id), void *arg);

#endif
