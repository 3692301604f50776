// SPDX-License-Identifier: GPL-2.0
#include "dataplane/resource/work.h"

#include "lib/log.h"
#include "lib/timer.h"

#define GATHER_MS 20 /* deletions come in bursts, and one audit repairs a whole burst */
#define PAUSE_FACTOR 4 /* audits take a fifth of the time at most */
#define RETRY_MS 1000

void work_schedule(struct work_queue *queue, unsigned int work)
{
	queue->pending |= work;
	event_active(queue->worker, 0, 0);
}

void work_audit_soon(struct work_queue *queue)
{
	const uint64_t now = monotonic_ms();

	if (!timer_running(queue->audit_timer))
		timer_start(queue->audit_timer, MAX(queue->audit_after_ms, now + GATHER_MS) - now);
}

void work_audit_later(struct work_queue *queue)
{
	timer_start(queue->audit_timer, RETRY_MS);
}

static void on_work(evutil_socket_t fd, short what, void *arg)
{
	struct work_queue *queue = arg;
	const unsigned int work = queue->pending;

	queue->pending = 0;
	queue->ops->reconcile(queue, work);
}

static void on_audit_timer(evutil_socket_t fd, short what, void *arg)
{
	struct work_queue *queue = arg;
	const uint64_t start = monotonic_ms();
	const bool ok = queue->ops->audit(queue);
	const uint64_t end = monotonic_ms();

	queue->audit_after_ms = end + (ok ? PAUSE_FACTOR * (end - start) : RETRY_MS);
	if (!ok)
		work_audit_soon(queue);
}

bool work_init(struct work_queue *queue, struct event_base *base, const struct work_ops *ops)
{
	*queue = (struct work_queue){ .ops = ops };
	queue->worker = event_new(base, -1, 0, on_work, queue);
	queue->audit_timer = evtimer_new(base, on_audit_timer, queue);
	return queue->worker && queue->audit_timer;
}

void work_fini(struct work_queue *queue)
{
	timer_free(queue->worker);
	timer_free(queue->audit_timer);
}
