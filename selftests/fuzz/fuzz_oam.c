// SPDX-License-Identifier: GPL-2.0
/* Any octets as a STAMP request, as a reply, and as a run of BFD packets for one session. */
#include <assert.h>
#include <stdlib.h>

#include "oam/bfd_session.h"
#include "oam/measurement.h"

static bool accept_node(struct stamp_reflection *r, const struct addr *addr)
{
	return addr->bytes[0] & 1;
}

static bool accept_binding(struct stamp_reflection *r, const struct sid *sid)
{
	return sid->value & 1;
}

static void as_stamp(const uint8_t *data, size_t size)
{
	struct stamp_reflection r = { .accept_node = accept_node,
				      .accept_binding = accept_binding };
	uint8_t *packet = malloc(size);
	struct measurement m = { 0 };
	struct figures figures = { 0 };
	struct stamp_reply reply;

	if (stamp_read_reply(rd_over(data, size), &reply))
		measurement_add(&m, &reply, reply.sent + size);
	if (stamp_reflect(memcpy(packet, data, size), size, &r)) {
		const bool readable = stamp_read_reply(rd_over(packet, size), &reply);

		assert(readable && r.counter_at % 2 == 0 && r.counter_at + 4 <= size);
		measurement_add(&m, &reply, reply.sent + size);
	}
	figures_add(&figures, &m);
	free(packet);
}

static void as_bfd(struct rd rd)
{
	struct bfd_packet packet;
	struct bfd_session s;

	bfd_init(&s, 1);
	bfd_configure(&s, &DEFAULT_BFD_TIMERS, false);
	for (rd_bytes(&rd, &packet, sizeof(packet)); !rd.overrun;
	     rd_bytes(&rd, &packet, sizeof(packet))) {
		if (bfd_is_valid(&packet, sizeof(packet)))
			bfd_receive(&s, &packet);
		else if (packet.length & 1)
			bfd_lose(&s, BFD_DIAG_EXPIRED);
		else
			bfd_configure(&s, &(struct bfd_timers){ 3300 + packet.length, 3300, 1 },
				      packet.length & 2);
		packet = bfd_build(&s, false);
		assert(bfd_is_valid(&packet, sizeof(packet)));
		assert(!bfd_tx_interval(&s) ||
		       bfd_tx_interval(&s) >= (s.state == BFD_UP ? 3300 : BFD_SLOW_US));
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	as_stamp(data, size);
	as_bfd(rd_over(data, size));
	return 0;
}
