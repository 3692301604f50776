/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Who controls a path: the state machine of RFC 8231 section 5.7 and RFC 8281 section 6.
 * It does no I/O and reads no clock. delegation.c feeds it, and makes the choices.
 *
 *            offer             told            accept, or silence
 *    NODE ----------> PENDING ------> OFFERED --------------------> DELEGATED
 *     ^                ^  ^              |                            |  |
 *     |                |  |    offer     |  session down              |  |
 *     |                |  '--------------|---------- LOST <-----------'  | release
 *     | reclaim        | offer           | release    | redelegation     |
 *     |                |                 v            v  time-out        |
 *     '----------------'---------------------- ORPHAN <------------------'
 *
 * owner.c has every transition. A path that a PCE initiated begins in DELEGATED, and is
 * deleted where a configured one would go back to NODE.
 */
#ifndef PCC_OWNER_H
#define PCC_OWNER_H

#include "pcc/pce.h"

enum owner_state {
	OWNER_NODE, /* no PCE controls the path, and no timer runs */
	OWNER_PENDING, /* it is to go to a PCE, whose report with the D flag is still queued */
	OWNER_OFFERED, /* that report has just been sent; the PCE may reject or acknowledge it */
	OWNER_DELEGATED,
	OWNER_LOST, /* the delegate's session is down, and both time-outs are running */
	OWNER_ORPHAN, /* no PCE controls it, and the state time-out is running */
};

enum owner_event {
	OWNER_OFFER, /* this node chooses a PCE, or the one that was lost is back */
	OWNER_TOLD, /* a report has gone to the chosen PCE */
	OWNER_ACCEPT, /* a PCE has created, adopted or updated the path */
	OWNER_RELEASE, /* the PCE returns the delegation, or this node takes it away */
	OWNER_SESSION_DOWN, /* of the chosen PCE */
	OWNER_TICK, /* time has passed */
	OWNER_RECLAIM, /* nothing is left that a PCE had set */
};

struct owner {
	enum owner_state state;
	struct pce *pce; /* NULL in OWNER_NODE and OWNER_ORPHAN */
	/*
	 * The state time-out, with the PCE whose setting it is, unless that has been deleted.
	 * An offer suspends it. It goes on if that offer comes to nothing.
	 */
	struct pce *lost_by;
	uint64_t lost_ms; /* 0 if there is no such time-out */
	uint64_t expires_ms; /* 0 for never */
	uint64_t told_ms;
};

/* @pce is that of OWNER_OFFER or OWNER_ACCEPT, and otherwise NULL. */
void owner_step(struct owner *owner, enum owner_event event, struct pce *pce, uint64_t now_ms);
/* Works out when the state time-out ends, from the present setting of @owner->lost_by. */
void owner_retime(struct owner *owner);

/* Returns when the redelegation time-out ends. It is counted from the same loss. */
uint64_t owner_redelegation_ms(const struct owner *owner);
bool owner_has_expired(const struct owner *owner, uint64_t now_ms);
/* Whether an empty update would only acknowledge the delegation (RFC 8231 section 5.7.1). */
bool owner_awaits_answer(const struct owner *owner, uint64_t now_ms);
/* Whether the path came from another PCE, and its new one has yet to accept it. */
bool owner_is_on_trial(const struct owner *owner, uint64_t now_ms);
/* Returns the PCE that has the delegation and has been told so, or NULL. */
struct pce *owner_delegate(const struct owner *owner);

#endif
