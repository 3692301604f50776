/* SPDX-License-Identifier: GPL-2.0 */
/* What other objects use of "bfd". */
#ifndef COMMANDS_BFD_BFD_H
#define COMMANDS_BFD_BFD_H

#include "policy/peer.h"

const char *bfd_state_name(enum bfd_state state);
/* Returns why the session is not up, or NULL. */
const char *bfd_peer_reason(const struct peer *peer);
/* @fault, if not NULL, is why no session runs at all. */
void out_peer(struct out *o, const struct peer *peer, const char *fault);

#endif
