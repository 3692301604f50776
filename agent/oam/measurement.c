// SPDX-License-Identifier: GPL-2.0
#include "oam/measurement.h"

/*
 * The counts have 32 bits, and only their differences mean anything. A stateful
 * reflector that starts counting again also starts its sequence numbers again.
 */
static void add_counts(struct measurement *m, const struct stamp_reply *reply)
{
	const int32_t sent = (int32_t)(reply->sender_count - m->last.sender_count);
	const int32_t received = (int32_t)(reply->reflector_count - m->last.reflector_count);
	const int32_t replies = (int32_t)(reply->sequence - m->last.sequence);

	if (m->has_loss && sent >= 0 && received >= 0 && replies > 0) {
		m->sent += sent;
		m->received += received;
	} else if (m->has_loss) {
		m->restarts++;
	}
	m->has_loss = true;
	m->last = *reply;
}

void measurement_add(struct measurement *m, const struct stamp_reply *reply, uint64_t arrived)
{
	/* Each difference is by one clock. A clock that was set meanwhile gives a huge delay. */
	const uint64_t delay = (arrived - reply->sent) - (reply->answered - reply->received);

	m->replies++;
	m->forward_ns = (int64_t)(reply->received - reply->sent);
	if (delay <= UINT32_MAX)
		m->delays_ns[m->ndelays++ % DELAY_WINDOW] = delay;
	if (reply->has_counters)
		add_counts(m, reply);
}

void measurement_reset(struct measurement *m)
{
	*m = (struct measurement){ .has_loss = m->has_loss, .last = m->last };
}

void figures_add(struct figures *f, const struct measurement *m)
{
	const uint64_t first = m->ndelays - MIN(m->ndelays, DELAY_WINDOW);

	f->has_loss |= m->has_loss;
	f->sent += m->sent;
	/* A packet that overtook the probe is counted as received before it is as sent. */
	f->lost += m->sent - MIN(m->sent, m->received);
	for (uint64_t n = first; n < m->ndelays; n++) {
		const uint32_t delay = m->delays_ns[n % DELAY_WINDOW];
		const uint32_t before = m->delays_ns[(n - 1) % DELAY_WINDOW];

		f->min_ns = f->samples ? MIN(f->min_ns, delay) : delay;
		f->samples++;
		f->max_ns = MAX(f->max_ns, delay);
		f->sum_ns += delay;
		if (n > first) {
			f->steps++;
			f->step_sum_ns += MAX(delay, before) - MIN(delay, before);
		}
	}
}
