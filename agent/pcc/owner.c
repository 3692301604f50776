// SPDX-License-Identifier: GPL-2.0
#include "pcc/owner.h"

#define SECOND_MS 1000ULL

void owner_retime(struct owner *owner)
{
	const uint32_t timeout = owner->lost_by->config.state_timeout;

	owner->expires_ms = timeout == TIMEOUT_INFINITE ? 0 : owner->lost_ms + timeout * SECOND_MS;
}

uint64_t owner_redelegation_ms(const struct owner *owner)
{
	if (!owner->lost_by)
		return owner->lost_ms;
	return owner->lost_ms + owner->lost_by->config.redelegation_timeout * SECOND_MS;
}

bool owner_has_expired(const struct owner *owner, uint64_t now_ms)
{
	return owner->state == OWNER_ORPHAN && owner->expires_ms && owner->expires_ms <= now_ms;
}

/* A PCE rejects or acknowledges "immediately". It gets as long as for any other answer. */
bool owner_awaits_answer(const struct owner *owner, uint64_t now_ms)
{
	if (owner->state != OWNER_OFFERED)
		return owner->state == OWNER_PENDING;
	return now_ms < owner->told_ms + owner->pce->config.request_timeout * SECOND_MS;
}

bool owner_is_on_trial(const struct owner *owner, uint64_t now_ms)
{
	return owner_awaits_answer(owner, now_ms) && owner->lost_by != owner->pce;
}

struct pce *owner_delegate(const struct owner *owner)
{
	return owner->state == OWNER_PENDING && owner->lost_by != owner->pce ? NULL : owner->pce;
}

/* Starts both time-outs, with the settings of the PCE that had the path. */
static void lose(struct owner *owner, enum owner_state state, uint64_t now_ms)
{
	*owner = (struct owner){ state, state == OWNER_LOST ? owner->pce : NULL, owner->pce,
				 now_ms };
	owner_retime(owner);
}

/* Leaves the path to no PCE, with whatever state time-out it had. */
static void withdraw(struct owner *owner)
{
	owner->state = owner->lost_ms ? OWNER_ORPHAN : OWNER_NODE;
	owner->pce = NULL;
}

static void release(struct owner *owner, uint64_t now_ms)
{
	/* A rejected offer stops no timer (RFC 8231 section 5.7.2.2). A return starts one (5.7.3). */
	if (owner->state == OWNER_LOST || owner_is_on_trial(owner, now_ms))
		withdraw(owner);
	else if (owner->pce)
		lose(owner, OWNER_ORPHAN, now_ms);
}

/* RFC 8231 section 5.7.2.2. A PCE that never heard of the delegation does not keep it. */
static void session_down(struct owner *owner, uint64_t now_ms)
{
	if (owner->state == OWNER_LOST)
		return;
	if (owner_delegate(owner))
		lose(owner, OWNER_LOST, now_ms);
	else
		withdraw(owner);
}

static void tick(struct owner *owner, uint64_t now_ms)
{
	if (owner->state == OWNER_LOST && owner_redelegation_ms(owner) <= now_ms)
		withdraw(owner);
	else if (owner->state == OWNER_OFFERED && !owner_awaits_answer(owner, now_ms))
		*owner = (struct owner){ OWNER_DELEGATED, owner->pce };
}

void owner_step(struct owner *owner, enum owner_event event, struct pce *pce, uint64_t now_ms)
{
	switch (event) {
	case OWNER_OFFER:
		owner->state = OWNER_PENDING;
		owner->pce = pce;
		break;
	case OWNER_TOLD:
		if (owner->state == OWNER_PENDING) {
			owner->state = OWNER_OFFERED;
			owner->told_ms = now_ms;
		}
		break;
	case OWNER_ACCEPT:
		*owner = (struct owner){ OWNER_DELEGATED, pce };
		break;
	case OWNER_RELEASE:
		release(owner, now_ms);
		break;
	case OWNER_SESSION_DOWN:
		session_down(owner, now_ms);
		break;
	case OWNER_TICK:
		tick(owner, now_ms);
		break;
	case OWNER_RECLAIM:
		*owner = (struct owner){ OWNER_NODE };
		break;
	}
}
