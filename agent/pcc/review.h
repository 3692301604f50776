/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The LSPs that are due for a decision about their delegation. A decision may edit the
 * model, so it cannot be made while the model reports a change. It is queued here, and
 * made from the event loop.
 */
#ifndef PCC_REVIEW_H
#define PCC_REVIEW_H

#include "pcc/lsp.h"

struct review_queue;

/* Decides what becomes of @lsp, and may free it. */
typedef void review_fn(struct review_queue *queue, struct lsp *lsp, uint64_t now_ms);

struct review_queue {
	const struct lsp_table *lsps;
	review_fn *review;
	struct evbuffer *due; /* PLSP-IDs */
	struct event *worker;
	struct event *timer;
	uint64_t timer_ms;
};

bool review_init(struct review_queue *queue, const struct lsp_table *lsps, struct event_base *base,
		 review_fn *review);
void review_fini(struct review_queue *queue);
void review_soon(struct review_queue *queue, struct lsp *lsp);
/* Schedules a review of every LSP at @when_ms, unless an earlier one is already scheduled. */
void review_at(struct review_queue *queue, uint64_t when_ms);

#endif
