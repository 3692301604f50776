// SPDX-License-Identifier: GPL-2.0
#include "pcc/review.h"

#include <event2/buffer.h>

#include "lib/log.h"
#include "lib/timer.h"

/* Deadlines this close together share one pass over the paths. */
#define REVIEW_SLACK_MS 50

void review_soon(struct review_queue *queue, struct lsp *lsp)
{
	if (lsp->in_review)
		return;
	lsp->in_review = true;
	evbuffer_add(queue->due, &lsp->plsp_id, sizeof(lsp->plsp_id));
	event_active(queue->worker, 0, 0);
}

void review_at(struct review_queue *queue, uint64_t when_ms)
{
	const uint64_t now = monotonic_ms();

	if (timer_running(queue->timer) && queue->timer_ms <= when_ms)
		return;
	queue->timer_ms = when_ms;
	timer_start(queue->timer, when_ms > now ? when_ms - now + REVIEW_SLACK_MS : 0);
}

static void on_work(evutil_socket_t fd, short what, void *arg)
{
	struct review_queue *queue = arg;
	uint32_t plsp_id;

	while (evbuffer_remove(queue->due, &plsp_id, sizeof(plsp_id)) == sizeof(plsp_id)) {
		struct lsp *lsp = lsp_find(queue->lsps, plsp_id);

		if (lsp) {
			lsp->in_review = false;
			queue->review(queue, lsp, monotonic_ms());
		}
	}
}

static void on_timer(evutil_socket_t fd, short what, void *arg)
{
	const uint64_t now = monotonic_ms();
	struct review_queue *queue = arg;
	struct lsp *lsp;

	for_each_lsp(queue->lsps, lsp)
		queue->review(queue, lsp, now);
}

bool review_init(struct review_queue *queue, const struct lsp_table *lsps, struct event_base *base,
		 review_fn *review)
{
	*queue = (struct review_queue){ lsps, review };
	queue->due = evbuffer_new();
	queue->worker = event_new(base, -1, 0, on_work, queue);
	queue->timer = evtimer_new(base, on_timer, queue);
	return queue->due && queue->worker && queue->timer;
}

void review_fini(struct review_queue *queue)
{
	if (queue->due)
		evbuffer_free(queue->due);
	timer_free(queue->worker);
	timer_free(queue->timer);
}
