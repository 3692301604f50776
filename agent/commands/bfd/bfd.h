/* SPDX-License-Identifier: GPL-2.0 */
/* What other objects use of "bfd". */
#ifndef COMMANDS_BFD_BFD_H
#define COMMANDS_BFD_BFD_H

#include "policy/peer.h"

#define BFD_REASON_SIZE 160

const char *bfd_state_name(enum bfd_state state);
/* Returns why the session is not up, or NULL. @buf holds BFD_REASON_SIZE. */
const char *bfd_peer_reason_into(const struct peer *peer, char *buf);

#define bfd_peer_reason(peer) bfd_peer_reason_into(peer, SCRATCH(BFD_REASON_SIZE))

/* @fault, if not NULL, is why no session runs at all. */
void out_peer(struct out *o, const struct peer *peer, const char *fault);

#endif
