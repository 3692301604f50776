/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A running BFD session: its state machine, tied to its packets and to its entries in the maps.
 * All of this is called with the engine's lock held.
 */
#ifndef OAM_BFD_RUNNER_H
#define OAM_BFD_RUNNER_H

#include "oam/bfd_tx.h"
#include "uapi/failover.h"

struct bfd_runner {
	struct srpcc_peer *entry; /* NULL while the runner is not in use */
	volatile struct srpcc_liveness *live;
	struct bfd_tx *tx;
	struct bfd_session session;
	struct bfd_stream stream;
	uint64_t expires_ns; /* the end of the detection time while the session is not up, or 0 */
	uint64_t since_ns; /* records from before this were for an earlier agent */
	uint32_t failures; /* those of the entry that the session has followed */
	enum bfd_diag sent_signal;
	bool resuming; /* the session is up, but the peer's side is unknown until its next packet */
	struct peer_status status;
	bool changed; /* the status has, since the engine cleared this */
};

/* Starts the session of @peer. The caller has set @r->entry, @r->live and @r->tx. */
void bfd_runner_start(struct bfd_runner *r, const struct peer *peer, uint64_t now_ns);
void bfd_runner_configure(struct bfd_runner *r, const struct peer *peer, uint64_t now_ns);
void bfd_runner_receive(struct bfd_runner *r, const struct srpcc_bfd_news *record, uint64_t now_ns);
/* The session's link has lost its carrier, so the peer has failed. */
void bfd_runner_lose_link(struct bfd_runner *r, uint64_t now_ns);
/* The module has come or gone, or has dropped the session's frame. */
void bfd_runner_resend(struct bfd_runner *r, uint64_t now_ns);
/* Does what is due, and returns when more will be. */
uint64_t bfd_runner_tick(struct bfd_runner *r, uint64_t now_ns);
/* Says AdminDown, and ends the session. With @exiting, eBPF goes on watching the peer. */
void bfd_runner_stop(struct bfd_runner *r, bool exiting, uint64_t now_ns);

#endif
