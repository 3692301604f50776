/* SPDX-License-Identifier: GPL-2.0 */
/* Values for binding SIDs and Path Segments, from the locator and the SRLB. */
#ifndef POLICY_ALLOCATE_H
#define POLICY_ALLOCATE_H

#include "lib/text.h"
#include "policy/model.h"

/* A released Path Segment is not allocated again for this long: packets may still carry it. */
#define HOLD_DOWN_SECONDS 30

#define RESERVATION_OWNER_SIZE (NAME_STRLEN + 8)

/* An allocated value that its owner had before, and is to get again. */
struct sid_reservation {
	struct sid sid;
	UT_hash_handle hh;
	char owner[];
};

bool sid_is_free(struct model *m, const struct sid *sid);
/* Whether @sid lies in the locator or the SRLB. */
bool sid_is_local(const struct node *node, const struct sid *sid);
/*
 * Allocates the value that is reserved for @owner, or else a free one. @owner may be NULL.
 * An error has the kind @exhausted.
 */
bool sid_allocate(struct model *m, const char *owner, enum plane plane, enum sr_error exhausted,
		  struct sid *sid, struct err *err);
void sid_hold_down(struct model *m, const struct sid *sid);
/* Releases the values whose hold-down has ended by @now_ms. */
void sid_expire_hold_downs(struct model *m, uint64_t now_ms);

const struct sid_reservation *sid_find_reservation(const struct model *m, const char *owner);
bool sid_reserve(struct model *m, const char *owner, const struct sid *sid);
/* Deletes the reservation of @owner, or every reservation if @owner is NULL. */
void sid_unreserve(struct model *m, const char *owner);
/* Copies the reservations of @other to @m, and holds down every other value in use there. */
bool sid_avoid_all(struct model *m, const struct model *other);
/* Replaces the reservations of @to by those that @from has for its Path Segments. */
void sid_move_reservations(struct model *to, struct model *from);

#endif
