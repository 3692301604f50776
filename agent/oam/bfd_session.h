/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One BFD session in asynchronous mode: the variables and procedures of
 * RFC 5880 section 6.8. It knows no clock and does no I/O.
 */
#ifndef OAM_BFD_SESSION_H
#define OAM_BFD_SESSION_H

#include "policy/peer.h"

#define BFD_SLOW_US 1000000

struct bfd_session {
	enum bfd_state state;
	enum bfd_state remote_state;
	enum bfd_diag diag;
	enum bfd_diag signal; /* if set, it is sent in place of @diag (section 6.8.17) */
	enum bfd_diag remote_diag;
	uint32_t discriminator;
	uint32_t remote_discriminator;
	struct bfd_timers wanted;
	struct bfd_timers advertised;
	struct bfd_timers in_force; /* these differ from @advertised during a Poll Sequence */
	struct bfd_timers remote;
	bool remote_demand;
	bool polling;
	bool settling; /* a Final has come, and the next Poll waits for a packet without one */
};

void bfd_init(struct bfd_session *s, uint32_t discriminator);
void bfd_configure(struct bfd_session *s, const struct bfd_timers *timers, bool shutdown);
/* @packet has passed bfd_is_valid(). True if it is owed a Final. */
bool bfd_receive(struct bfd_session *s, const struct bfd_packet *packet);
/* The detection time has passed, or something else says that the peer is lost. */
void bfd_lose(struct bfd_session *s, enum bfd_diag why);

struct bfd_packet bfd_build(const struct bfd_session *s, bool final);
/* Returns the interval before jitter, or 0 while no periodic packets are to be sent. */
uint32_t bfd_tx_interval(const struct bfd_session *s);
uint64_t bfd_detection_time(const struct bfd_session *s);

#endif
