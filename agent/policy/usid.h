/* SPDX-License-Identifier: GPL-2.0 */
/* This node's own uSIDs (RFC 9800). */
#ifndef POLICY_USID_H
#define POLICY_USID_H

#include "policy/local.h"
#include "sr/csid.h"

/*
 * Returns the bits of the block of the node's locator if that is a uN, this agent's or one that
 * the SR database has. Otherwise returns 0.
 */
uint32_t usid_block(const struct model *m);
/* Returns the shape of @local. A binding SID in the form of a uSID has NEXT-CSID. */
struct sid_shape usid_shape(const struct model *m, const struct local_sid *local);
/* Fills in @known if its address is a SID of ours that has flavours. */
void usid_know(const struct model *m, struct known_sid *known);

#endif
