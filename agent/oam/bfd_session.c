// SPDX-License-Identifier: GPL-2.0
#include "oam/bfd_session.h"

/* Section 6.8.3 */
static void update_timers(struct bfd_session *s)
{
	struct bfd_timers next = s->wanted;

	if (s->state != BFD_UP) {
		next.min_tx_us = MAX(next.min_tx_us, BFD_SLOW_US);
		s->advertised = s->in_force = next;
		s->polling = s->settling = false;
		return;
	}
	s->advertised.multiplier = next.multiplier;
	if (s->polling || s->settling || !memcmp(&next, &s->advertised, sizeof(next)))
		return;
	s->advertised = next;
	s->polling = true;
	/* Whatever would make a packet late waits until the peer knows. */
	s->in_force.min_tx_us = MIN(s->in_force.min_tx_us, next.min_tx_us);
	s->in_force.min_rx_us = MAX(s->in_force.min_rx_us, next.min_rx_us);
}

static void enter(struct bfd_session *s, enum bfd_state state, enum bfd_diag diag)
{
	s->state = state;
	s->diag = diag;
}

void bfd_init(struct bfd_session *s, uint32_t discriminator)
{
	*s = (struct bfd_session){
		.state = BFD_DOWN,
		.remote_state = BFD_DOWN,
		.discriminator = discriminator,
		.remote.min_rx_us = 1,
	};
}

/* Section 6.8.16 */
void bfd_configure(struct bfd_session *s, const struct bfd_timers *timers, bool shutdown)
{
	s->wanted = *timers;
	if (shutdown)
		enter(s, BFD_ADMIN_DOWN, BFD_DIAG_ADMIN);
	else if (s->state == BFD_ADMIN_DOWN)
		s->state = BFD_DOWN;
	update_timers(s);
}

/* Section 6.2 */
static void follow_remote(struct bfd_session *s)
{
	const enum bfd_state remote = s->remote_state;

	switch (s->state) {
	case BFD_ADMIN_DOWN:
		break;
	case BFD_DOWN:
		if (remote == BFD_DOWN)
			s->state = BFD_INIT;
		else if (remote == BFD_INIT)
			enter(s, BFD_UP, BFD_DIAG_NONE);
		break;
	case BFD_INIT:
		if (remote == BFD_ADMIN_DOWN)
			enter(s, BFD_DOWN, BFD_DIAG_SIGNALED);
		else if (remote != BFD_DOWN)
			enter(s, BFD_UP, BFD_DIAG_NONE);
		break;
	case BFD_UP:
		if (remote == BFD_ADMIN_DOWN || remote == BFD_DOWN)
			enter(s, BFD_DOWN, BFD_DIAG_SIGNALED);
		break;
	}
}

/* Section 6.8.6 */
bool bfd_receive(struct bfd_session *s, const struct bfd_packet *packet)
{
	s->remote_discriminator = ntohl(packet->my_discriminator);
	s->remote_state = bfd_state_of(packet);
	s->remote_diag = packet->version_diag & BFD_DIAG_MASK;
	s->remote_demand = packet->state_flags & BFD_DEMAND;
	s->remote = (struct bfd_timers){ ntohl(packet->min_tx), ntohl(packet->min_rx),
					 packet->multiplier };
	if (!(packet->state_flags & BFD_FINAL)) {
		s->settling = false;
	} else if (s->polling) {
		s->in_force = s->advertised;
		s->polling = false;
		s->settling = true;
	}
	follow_remote(s);
	update_timers(s);
	return packet->state_flags & BFD_POLL && s->state != BFD_ADMIN_DOWN;
}

/* Sections 6.8.1 and 6.8.4 */
void bfd_lose(struct bfd_session *s, enum bfd_diag why)
{
	if (s->state == BFD_INIT || s->state == BFD_UP)
		enter(s, BFD_DOWN, why);
	s->remote_state = BFD_DOWN;
	s->remote_discriminator = 0;
	/* A peer that asked for no packets must hear from us when it returns. */
	s->remote.min_rx_us = 1;
	update_timers(s);
}

/* Section 6.8.7 */
struct bfd_packet bfd_build(const struct bfd_session *s, bool final)
{
	const uint8_t poll = s->polling ? BFD_POLL : 0;

	return (struct bfd_packet){
		.version_diag = BFD_VERSION << BFD_VERSION_SHIFT | (s->signal ?: s->diag),
		.state_flags = s->state << BFD_STATE_SHIFT | (final ? BFD_FINAL : poll),
		.multiplier = s->advertised.multiplier,
		.length = sizeof(struct bfd_packet),
		.my_discriminator = htonl(s->discriminator),
		.your_discriminator = htonl(s->remote_discriminator),
		.min_tx = htonl(s->advertised.min_tx_us),
		.min_rx = htonl(s->advertised.min_rx_us),
	};
}

uint32_t bfd_tx_interval(const struct bfd_session *s)
{
	const bool demand = s->remote_demand && s->state == BFD_UP && s->remote_state == BFD_UP;

	if (!s->remote.min_rx_us || (demand && !s->polling))
		return 0;
	return MAX(s->in_force.min_tx_us, s->remote.min_rx_us);
}

uint64_t bfd_detection_time(const struct bfd_session *s)
{
	return (uint64_t)s->remote.multiplier * MAX(s->in_force.min_rx_us, s->remote.min_tx_us);
}
