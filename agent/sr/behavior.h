/* SPDX-License-Identifier: GPL-2.0 */
/* What an SRv6 endpoint behaviour does, by its number in IANA's "SRv6 Endpoint Behaviors". */
#ifndef SR_BEHAVIOR_H
#define SR_BEHAVIOR_H

#include "lib/util.h"

enum behavior {
	BEHAVIOR_END = 1,
	BEHAVIOR_END_X = 5,
	BEHAVIOR_END_T = 9,
	BEHAVIOR_END_B6_ENCAPS = 14,
	BEHAVIOR_END_DX6 = 16,
	BEHAVIOR_END_DT6 = 18,
	BEHAVIOR_END_DT46 = 20,
	BEHAVIOR_END_PSID = 100,
	BEHAVIOR_UNKNOWN = 0xffff,
};

/* RFC 8986 section 4.16 and RFC 9800 section 4.1. The order is that of flavor_words. */
enum flavor {
	FLAVOR_PSP = BIT(0),
	FLAVOR_USP = BIT(1),
	FLAVOR_USD = BIT(2),
	FLAVOR_NEXT_CSID = BIT(3),
};

extern const char *const flavor_words[];

/* Returns the number of End, End.X, End.T or End.B6.Encaps with @flavors, or 0 if it has none. */
uint16_t behavior_with(enum behavior plain, unsigned int flavors);

/* Each is false of a behaviour that it does not know. */
bool behavior_has_psp(uint16_t behavior);
bool behavior_has_next_csid(uint16_t behavior);
/* Whether it is End, with any flavours, and so only leads to its node. */
bool behavior_is_end(uint16_t behavior);
/* Whether it takes the outer header off, and so refuses a packet with segments left. */
bool behavior_decapsulates(uint16_t behavior);
/* Whether it can only pass a packet on to a next segment. */
bool behavior_needs_next(uint16_t behavior);
/* Whether it decapsulates, but not packets of @family. */
bool behavior_refuses(uint16_t behavior, uint32_t family);

#endif
