/* SPDX-License-Identifier: GPL-2.0 */
/* Sending BFD packets: periodic ones by the module where it is loaded, all others by raw socket. */
#ifndef OAM_BFD_TX_H
#define OAM_BFD_TX_H

#include "kernel/module.h"
#include "oam/bfd_session.h"

struct bfd_tx {
	int raw4, raw6;
	struct module module;
	uint32_t lease_ms;
	uint64_t renew_ns; /* when the lease is due again, or 0 without one */
	uint32_t frames; /* in the module */
	/* By slot: not 0 for an earlier agent's frame that no stream has taken over. */
	uint64_t inherited[SRPCC_MAX_FRAMES];
};

/* One session's packets. */
struct bfd_stream {
	struct addr peer;
	struct peer_route route;
	struct frame frame; /* the packet that is sent periodically */
	bool in_module;
	uint64_t last_ns;
	uint64_t last_final_ns;
	uint64_t next_ns; /* when the agent is to send it, or 0 */
	uint64_t sent;
};

bool bfd_tx_open(struct bfd_tx *tx, struct err *err);
/* Takes over the frame that the module has in @slot, if any. */
bool bfd_stream_inherit(struct bfd_tx *tx, struct bfd_stream *stream, uint32_t slot);
/* Removes the earlier agent's frames that no stream has taken over. */
void bfd_tx_sweep(struct bfd_tx *tx);
void bfd_tx_close(struct bfd_tx *tx);
/* Renews the module's lease. Returns false if the module has lost its frames. */
bool bfd_tx_renew(struct bfd_tx *tx, uint64_t now_ns);

/* Follows a change in @s or in the stream's route. With @urgent, a packet goes at once. */
void bfd_stream_update(struct bfd_tx *tx, struct bfd_stream *stream, const struct bfd_session *s,
		       bool urgent, uint64_t now_ns);
/* Sends the periodic packet if it is due. */
void bfd_stream_tick(struct bfd_tx *tx, struct bfd_stream *stream, uint64_t now_ns);
void bfd_stream_final(struct bfd_tx *tx, struct bfd_stream *stream, const struct bfd_session *s,
		      uint64_t now_ns);

#endif
