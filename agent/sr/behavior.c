// SPDX-License-Identifier: GPL-2.0
#include "sr/behavior.h"

#include <string.h>
#include <sys/socket.h>

#define is_among(behavior, list) ((behavior) <= UINT8_MAX && memchr(list, behavior, sizeof(list)))

/* End.DX and End.DT, each also with NEXT-CSID. */
static const uint8_t ipv6_only[] = { 16, 18, 60, 62 };
static const uint8_t ipv4_only[] = { 17, 19, 61, 63 };
static const uint8_t both_families[] = { 20, 64 };
static const uint8_t ethernet[] = { 21, 22, 23, 24, 65, 66, 67, 68 };

bool behavior_has_psp(uint16_t behavior)
{
	static const uint8_t psp[] = { 2,   4,	 6,   8,   10,	12,  29,  31,  33,  35,	 37,
				       39,  44,	 46,  48,  50,	53,  55,  57,  59,  80,	 83,
				       86,  88,	 90,  92,  98,	99,  102, 104, 106, 108, 110,
				       112, 129, 131, 133, 135, 137, 139, 151, 154, 156, 157 };

	return is_among(behavior, psp);
}

bool behavior_decapsulates(uint16_t behavior)
{
	return is_among(behavior, ipv6_only) || is_among(behavior, ipv4_only) ||
	       is_among(behavior, both_families) || is_among(behavior, ethernet);
}

/* End, End.X and End.T without USD, and the binding SIDs (RFC 8986 section 4). */
bool behavior_needs_next(uint16_t behavior)
{
	static const uint8_t transit[] = { 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 14, 15, 27 };

	return is_among(behavior, transit);
}

bool behavior_refuses(uint16_t behavior, uint32_t family)
{
	if (is_among(behavior, ethernet))
		return true;
	return family == AF_INET ? is_among(behavior, ipv6_only) : is_among(behavior, ipv4_only);
}
