/* SPDX-License-Identifier: GPL-2.0 */
/* What an SRv6 endpoint behaviour does, by its number in IANA's "SRv6 Endpoint Behaviors". */
#ifndef SR_BEHAVIOR_H
#define SR_BEHAVIOR_H

#include "lib/util.h"

enum behavior {
	BEHAVIOR_END = 1,
	BEHAVIOR_END_X = 5,
	BEHAVIOR_END_DX6 = 16,
	BEHAVIOR_END_DT6 = 18,
	BEHAVIOR_END_DT46 = 20,
	BEHAVIOR_END_PSID = 100,
	BEHAVIOR_UNKNOWN = 0xffff,
};

/* Each is false of a behaviour that it does not know. */
bool behavior_has_psp(uint16_t behavior);
/* Whether it takes the outer header off, and so refuses a packet with segments left. */
bool behavior_decapsulates(uint16_t behavior);
/* Whether it can only pass a packet on to a next segment. */
bool behavior_needs_next(uint16_t behavior);
/* Whether it decapsulates, but not packets of @family. */
bool behavior_refuses(uint16_t behavior, uint32_t family);

#endif
