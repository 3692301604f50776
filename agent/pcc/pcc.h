/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The PCC: this node's side of its sessions with stateful PCEs.
 *
 * Every candidate path of the model is an LSP (RFC 8231), which is reported to every PCE
 * and delegated to at most one. The agent owns one struct pcc. That owns a struct pce
 * for each configured PCE, and a struct lsp for each path. All of it runs on the main thread.
 *
 * On the way in, session.c hands a PCInitiate or PCUpd to request.c, and a PCRep to
 * compute.c. translate.c turns the message into a path_spec, the model is edited, and the
 * answer is built at once from the state after the edit.
 *
 * On the way out, follow.c hears of each change of a path, and only notes which PCEs are
 * owed a report. report.c has describe.c build it when that PCE's socket has room, so a
 * slow PCE cannot make a queue grow.
 *
 * owner.h has the state machine of who controls a path, and delegation.c drives it.
 */
#ifndef PCC_PCC_H
#define PCC_PCC_H

#include "pcc/lsp.h"
#include "pcc/pce.h"
#include "pcc/review.h"
#include "pcc/saved.h"

struct pcc_observer {
	void (*state)(void *arg, const struct pce *pce);
	void (*message)(void *arg, const struct pce *pce, bool sent, struct rd message);
	void *arg;
};

struct pcc {
	struct model *model;
	struct event_base *base;
	struct pcc_observer observer;
	struct listener listener;
	struct pce *pces[MAX_PCES];
	struct lsp_table lsps;
	struct review_queue reviews;
	struct lsp_saver saver;
	struct computation *computations; /* the unanswered PCReqs, by request ID */
	uint32_t next_request_id;
	uint32_t next_discriminator; /* for a path to which its PCE gives no identifier */
};

/* What the CLI shows of a path's standing with the PCEs. */
struct lsp_status {
	uint32_t plsp_id;
	const struct pce *delegate;
	bool lost; /* the delegate's session is down */
	bool orphan;
	uint64_t expires_ms; /* with either, when the state time-out ends; 0 for never */
	bool outdated; /* its segments were computed before its last edit */
	const struct functions *failed; /* the functions that a NO-PATH named, or NULL */
};

struct pcc *pcc_new(struct model *m, struct event_base *base, const struct pcc_observer *observer);
/* Closes the sessions, and leaves the paths in the model. */
void pcc_free(struct pcc *pcc);
struct lsp_status pcc_status(const struct path *path);

#endif
