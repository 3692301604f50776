/* SPDX-License-Identifier: GPL-2.0 */
/* Values for binding SIDs and Path Segments, from the locator and the SRLB. */
#ifndef POLICY_ALLOCATE_H
#define POLICY_ALLOCATE_H

#include "policy/model.h"

/* For so long a released Path Segment is not allocated: packets may still carry it. */
#define REST_SECONDS 30

bool sid_is_free(struct model *m, const struct sid *sid);
/* Whether it lies in the locator or the SRLB. */
bool sid_is_local(const struct node *node, const struct sid *sid);
/* An error has the kind @exhausted. */
bool sid_allocate(struct model *m, enum plane plane, enum err_kind exhausted, struct sid *sid,
		  struct err *err);
void sid_rest(struct model *m, const struct sid *sid);
/* Forgets the values that have rested by @now_ms. */
void sids_wake(struct model *m, uint64_t now_ms);

#endif
