/* SPDX-License-Identifier: GPL-2.0 */
/* A running BFD session: its state machine, tied to its packets and to its entry in the map. */
#ifndef OAM_BFD_RUNNER_H
#define OAM_BFD_RUNNER_H

#include "oam/bfd_tx.h"
#include "uapi/failover.h"

struct bfd_runner {
	struct srpcc_peer *entry; /* NULL while it is not in use */
	struct bfd_tx *tx;
	struct bfd_session session;
	struct bfd_stream stream;
	uint64_t heard_until_ns; /* the deadline while the map has none, or 0 */
	uint64_t since_ns; /* older news was for an earlier agent */
	bool resuming; /* it is up, but the peer's side is unknown until its next packet */
	bool failed;
	struct peer_status status;
	bool changed; /* its status, since the owner cleared this */
};

void bfd_runner_start(struct bfd_runner *r, struct bfd_tx *tx, struct srpcc_peer *entry,
		      const struct peer *peer, uint64_t now_ns);
void bfd_runner_configure(struct bfd_runner *r, const struct peer *peer, uint64_t now_ns);
void bfd_runner_receive(struct bfd_runner *r, const struct srpcc_bfd_news *record, uint64_t now_ns);
void bfd_runner_lose_link(struct bfd_runner *r, uint64_t now_ns);
/* The module has come or gone, or has dropped the session's frame. */
void bfd_runner_resend(struct bfd_runner *r, uint64_t now_ns);
/* Tells eBPF until when the module will send for the session. */
void bfd_runner_note_lease(struct bfd_runner *r);
/* Does what is due, and returns when more will be. */
uint64_t bfd_runner_tick(struct bfd_runner *r, uint64_t now_ns);
/* Tells the peer that this is no failure. With @park, eBPF goes on watching it. */
void bfd_runner_stop(struct bfd_runner *r, bool park, uint64_t now_ns);

#endif
