/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The trie of SIDs that have flavours or take any argument.
 *
 * It also has the seg6local routes of other programs, such as FRR's uN. A longer one must win
 * over our SID, as it does in the FIB. And eBPF must know where the kernel will send a
 * container, to count its Path Segment at the true egress only.
 */
#ifndef DATAPLANE_RESOURCE_PREFIX_SID_H
#define DATAPLANE_RESOURCE_PREFIX_SID_H

#include "kernel/kernel.h"
#include "uapi/prefix_sid.h"

struct prefix_sid;

struct prefix_sids {
	struct kernel *kernel;
	struct prefix_sid *by_prefix;
};

/* Ours takes the place of another program's with the same prefix, until it is removed. */
bool prefix_sid_set(struct prefix_sids *table, const struct prefix *prefix,
		    const struct srpcc_prefix_sid *value, struct err *err);
void prefix_sid_remove(struct prefix_sids *table, const struct prefix *prefix);

/* Takes the event @msg of another program's route. */
void prefix_sids_note_route(struct prefix_sids *table, const struct nlmsghdr *msg);
/* Reads all such routes again, and deletes from the map what is in it without cause. */
void prefix_sids_survey(struct prefix_sids *table);
/* Leaves the map as it is. */
void prefix_sids_fini(struct prefix_sids *table);

#endif
