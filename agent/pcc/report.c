// SPDX-License-Identifier: GPL-2.0
#include "pcc/report.h"

#include <event2/buffer.h>

#include "lib/log.h"
#include "lib/timer.h"
#include "pcc/capability.h"
#include "pcc/describe.h"

#define PACE_MS 10
#define END_OF_SYNC 0

/* Any other PCE would mistake a tail for a path that starts at this node. */
static bool may_hear(const struct pce *pce, const struct lsp *lsp)
{
	const struct path_spec *spec = lsp->path->spec;

	return !spec->key.tail || pce == lsp_creator(lsp) ||
	       (pce_takes_psid(pce, spec->plane) && pce->profile != PROFILE_POLA);
}

/* A PCE that cannot read an empty ERO is not told of such a path, unless it must hear of it. */
static bool is_withheld(const struct pce *pce, const struct lsp *lsp, const struct report *r)
{
	return pce->quirks.plain_ero && !r->item.ero.lists[0].count && !(lsp->known & pce->bit) &&
	       pce != lsp->owner.pce && pce != lsp_creator(lsp);
}

bool report_can_tell(const struct pce *pce, const struct lsp *lsp)
{
	struct report r;

	if (!pce->session.peer.stateful || !may_hear(pce, lsp) || !pce_knows(pce, lsp->path->spec))
		return false;
	if (!pce->quirks.plain_ero)
		return true;
	describe_report(pce, lsp, 0, &r);
	return !is_withheld(pce, lsp, &r);
}

static void send_report(struct pce *pce, struct lsp *lsp, struct report *r)
{
	const enum plane plane = lsp->path->spec->plane;
	const struct segment placeholder = { sid_zero(plane) };

	lsp->owed &= ~pce->bit;
	if (is_withheld(pce, lsp, r))
		return;
	if (pce->quirks.plain_ero && !r->item.ero.lists[0].count)
		r->item.ero.lists[0] =
			(struct seglist){ .plane = plane, .count = 1, .segs = &placeholder };
	if (pce == lsp->owner.pce && lsp->owner.state == OWNER_PENDING) {
		owner_step(&lsp->owner, OWNER_TOLD, NULL, monotonic_ms());
		saved_note(&pce->pcc->saver, lsp);
	}
	lsp->known |= pce->bit;
	lsp->withdrawal_owed &= ~pce->bit;
	pcep_session_send_item(&pce->session, PCEP_REPORT, &r->item);
}

void report_answer(struct pce *pce, struct lsp *lsp, uint32_t srp_id, uint32_t error)
{
	struct report r;

	describe_report(pce, lsp, srp_id, &r);
	if (error)
		r.item.lsp.error = PCEP_SOME(error);
	send_report(pce, lsp, &r);
}

void report_removal(struct pce *pce, struct lsp *lsp, uint32_t srp_id)
{
	struct report r;

	describe_report(pce, lsp, srp_id, &r);
	r.item.srp.remove = srp_id;
	r.item.lsp.flags |= PCEP_LSP_REMOVE;
	r.item.lsp.oper = PCEP_OPER_DOWN;
	r.item.lsp.error.present = false;
	r.item.rro.count = 0;
	memset(r.item.path_oper, PCEP_OPER_DOWN, sizeof(r.item.path_oper));
	send_report(pce, lsp, &r);
	lsp->known &= ~pce->bit;
}

static void send_empty_report(struct pce *pce, uint32_t plsp_id, uint16_t flags, uint32_t srp_id)
{
	const struct pcep_item item = {
		.srp = { .present = srp_id, .id = srp_id },
		.lsp = { .present = true,
			 .plsp_id = plsp_id,
			 .flags = flags,
			 .ids = { { AF_INET }, { AF_INET } } },
		.ero.count = 1,
	};

	pcep_session_send_item(&pce->session, PCEP_REPORT, &item);
}

void report_unknown(struct pce *pce, uint32_t plsp_id, uint32_t srp_id)
{
	send_empty_report(pce, plsp_id, PCEP_LSP_REMOVE, srp_id);
}

static void queue_id(struct pce *pce, uint32_t plsp_id)
{
	evbuffer_add(pce->owed, &plsp_id, sizeof(plsp_id));
	if (!timer_running(pce->report_timer))
		timer_start(pce->report_timer, pce->quirks.paced ? PACE_MS : 0);
}

static void queue_report(struct pce *pce, struct lsp *lsp)
{
	if (pce->session.state != PCEP_UP || !pce->session.peer.stateful || lsp->owed & pce->bit)
		return;
	if (!may_hear(pce, lsp) && !(lsp->known & pce->bit))
		return;
	if (!pce_knows(pce, lsp->path->spec)) {
		/* The path has moved to a data plane that this PCE does not know. */
		if (lsp->known & pce->bit)
			report_unknown(pce, lsp->plsp_id, 0);
		lsp->known &= ~pce->bit;
		return;
	}
	lsp->owed |= pce->bit;
	queue_id(pce, lsp->plsp_id);
}

/* Drops the PLSP-IDs that deleted paths leave in the queue of a PCE that does not read. */
static void compact_queue(struct pce *pce)
{
	uint32_t plsp_id;

	for (size_t n = evbuffer_get_length(pce->owed) / sizeof(plsp_id); n; n--) {
		struct lsp *lsp;

		evbuffer_remove(pce->owed, &plsp_id, sizeof(plsp_id));
		lsp = lsp_find(&pce->pcc->lsps, plsp_id);
		if (plsp_id == END_OF_SYNC || (lsp && lsp->owed & pce->bit))
			queue_id(pce, plsp_id);
	}
}

void report_owe_to(struct pce *pce, struct lsp *lsp)
{
	if (evbuffer_get_length(pce->owed) > 4 * sizeof(lsp->plsp_id) * MAX_PATHS)
		compact_queue(pce);
	queue_report(pce, lsp);
}

void report_owe(struct pcc *pcc, struct lsp *lsp)
{
	struct pce *pce;

	saved_note(&pcc->saver, lsp);
	for_each_pce(pcc, pce)
		report_owe_to(pce, lsp);
}

void report_owe_labels(struct pcc *pcc)
{
	struct pce *pce;

	for_each_pce(pcc, pce) {
		if (pce->session.state != PCEP_UP || !pce->quirks.named_labels || pce->labels_due)
			continue;
		pce->labels_due = true;
		timer_start(pce->report_timer, PACE_MS);
	}
}

static void queue_labels(struct pce *pce)
{
	struct lsp *lsp;

	pce->labels_due = false;
	for_each_lsp(&pce->pcc->lsps, lsp)
		if (lsp->path->spec->plane == PLANE_MPLS)
			queue_report(pce, lsp);
}

static void end_synchronisation(struct pce *pce)
{
	if (pce->session.peer.stateful)
		send_empty_report(pce, 0, 0, pce->sync_srp_id);
	pce->syncing = false;
	if (pce->synchronised)
		return;
	pce->synchronised = true;
	pce_announce(pce);
	review_at(&pce->pcc->reviews, 0);
}

static void queue_all(struct pce *pce)
{
	struct lsp *lsp;

	pce->sync_due = false;
	evbuffer_drain(pce->owed, SIZE_MAX);
	for_each_lsp(&pce->pcc->lsps, lsp) {
		lsp->owed &= ~pce->bit;
		queue_report(pce, lsp);
	}
	queue_id(pce, END_OF_SYNC);
}

void report_flush(struct pce *pce)
{
	uint32_t plsp_id;

	if (pce->sync_due)
		queue_all(pce);
	if (pce->labels_due)
		queue_labels(pce);
	while (pcep_session_has_room(&pce->session) &&
	       evbuffer_remove(pce->owed, &plsp_id, sizeof(plsp_id)) == sizeof(plsp_id)) {
		struct lsp *lsp = lsp_find(&pce->pcc->lsps, plsp_id);

		if (plsp_id == END_OF_SYNC)
			end_synchronisation(pce);
		else if (lsp && lsp->owed & pce->bit)
			report_answer(pce, lsp, pce->syncing ? pce->sync_srp_id : 0, 0);
		else
			continue;
		if (pce->quirks.paced)
			break;
	}
	if (pce->quirks.paced && evbuffer_get_length(pce->owed))
		timer_start(pce->report_timer, PACE_MS);
}

/*
 * Starts state synchronisation (RFC 8231 section 5.6) or, with @srp_id, a triggered one (RFC
 * 8232 section 6). Requests that arrive together share one pass over the paths.
 */
void report_synchronise(struct pce *pce, uint32_t srp_id)
{
	pce->syncing = pce->sync_due = true;
	pce->sync_srp_id = srp_id;
	if (srp_id || pce->quirks.paced)
		timer_start(pce->report_timer, pce->quirks.paced ? PACE_MS : 0);
	else
		report_flush(pce);
}

void report_forget(struct pce *pce)
{
	struct lsp *lsp;

	evbuffer_drain(pce->owed, SIZE_MAX);
	pce->synchronised = pce->syncing = pce->sync_due = pce->labels_due = false;
	for_each_lsp(&pce->pcc->lsps, lsp) {
		lsp->owed &= ~pce->bit;
		lsp->known &= ~pce->bit;
		lsp->withdrawal_owed &= ~pce->bit;
	}
}
