/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The numbers by which the kernel knows our objects, and whose each is.
 *
 * An owner is a digest of what identifies the object in the model. The claims
 * are saved, so the next agent's objects get the same numbers, and with them
 * the nexthops, map entries and counters that are there already.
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
	ID_KINDS,
};

#define NO_OWNER 0 /* for a number that the next agent has no use for */

#define owner_of(key) digest_add(DIGEST_INIT, key, sizeof(*(key)))

struct dataplane;
struct inherited;

struct claims {
	struct idpool pools[ID_KINDS];
	uint64_t *owners[ID_KINDS];
	struct inherited *inherited; /* sorted; until the orphans are released */
	size_t ninherited;
};

/* Holds the saved claims' numbers for their owners. */
bool claims_init(struct dataplane *dp, struct err *err);
void claims_fini(struct claims *claims);
void claims_save(struct dataplane *dp);

/* The owner's old number, or else a free one, reclaiming if need be; 0 if there is none. */
uint32_t take_id(struct dataplane *dp, enum id_kind kind, uint64_t owner, struct err *err);
/* The same, but only an old one. */
uint32_t inherit_id(struct dataplane *dp, enum id_kind kind, uint64_t owner);
/* It stays taken until give_id(). */
void disown_id(struct dataplane *dp, enum id_kind kind, uint32_t id);
void give_id(struct dataplane *dp, enum id_kind kind, uint32_t id);

/* An orphan is a number that an earlier agent had, and that no owner has asked for yet. */
void note_orphan(struct dataplane *dp, enum id_kind kind, uint32_t id);
/* False unless @id is an orphan that the saved state knows nothing of. */
bool adopt_orphan(struct dataplane *dp, enum id_kind kind, uint32_t id, uint64_t owner);
void release_orphans(struct dataplane *dp,
		     void (*release)(struct dataplane *dp, enum id_kind kind, uint32_t id));

#endif
