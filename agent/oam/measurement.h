/* SPDX-License-Identifier: GPL-2.0 */
/* Loss and delay of one segment list, from the replies to its probes. */
#ifndef OAM_MEASUREMENT_H
#define OAM_MEASUREMENT_H

#include "oam/stamp_packet.h"

#define DELAY_WINDOW 64

struct measurement {
	uint64_t probes;
	uint64_t replies;
	bool has_loss; /* a reply has had counters */
	/* The packets of real traffic between the first such reply and the last. */
	uint64_t sent;
	uint64_t received;
	uint32_t restarts; /* of the egress's count */
	struct stamp_reply last; /* the latest reply that had counters */
	int64_t forward_ns; /* of the last probe, by two clocks */
	uint64_t ndelays;
	uint32_t delays_ns[DELAY_WINDOW];
};

/* The loss and delay of one list, or of several together. It begins as all zero. */
struct figures {
	bool has_loss;
	uint64_t sent;
	uint64_t lost;
	uint32_t samples;
	uint32_t steps; /* from one sample to the next */
	uint32_t min_ns;
	uint32_t max_ns;
	uint64_t sum_ns;
	uint64_t step_sum_ns;
};

/* @reply is newer than all before it, and came at @arrived. */
void measurement_add(struct measurement *m, const struct stamp_reply *reply, uint64_t arrived);
/* Starts the figures again, from the latest reply. */
void measurement_reset(struct measurement *m);
void figures_add(struct figures *f, const struct measurement *m);

#endif
