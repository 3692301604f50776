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

const char *const flavor_words[] = { "psp", "usp", "usd", "next-csid", NULL };

#define FLAVOR_SETS 16

/* Each is indexed by a set of flavours. */
static const uint8_t end[FLAVOR_SETS] = {
	1, 2, 3, 4, 28, 29, 30, 31, 43, 44, 45, 46, 47, 48, 49, 50
};
static const uint8_t end_x[FLAVOR_SETS] = { 5,	6,  7,	8,  32, 33, 34, 35,
					    52, 53, 54, 55, 56, 57, 58, 59 };
static const uint8_t end_t[FLAVOR_SETS] = { 9,	10, 11, 12, 36, 37, 38, 39,
					    85, 86, 87, 88, 89, 90, 91, 92 };
static const uint8_t b6_encaps[FLAVOR_SETS] = { 14, [FLAVOR_NEXT_CSID] = 93 };
static const uint8_t b6_encaps_red[FLAVOR_SETS] = { 27, [FLAVOR_NEXT_CSID] = 94 };
static const uint8_t bm[FLAVOR_SETS] = { 15, [FLAVOR_NEXT_CSID] = 95 };
static const uint8_t *const transit[] = { end, end_x, end_t, b6_encaps, b6_encaps_red, bm };

uint16_t behavior_with(enum behavior plain, unsigned int flavors)
{
	for (size_t i = 0; i < ARRAY_SIZE(transit); i++)
		if (transit[i][0] == plain)
			return transit[i][flavors % FLAVOR_SETS];
	return 0;
}

/* Returns the flavours of a behaviour that goes on to a next segment, or -1 for any other. */
static int flavors_of(uint16_t behavior)
{
	for (size_t i = 0; behavior && behavior != BEHAVIOR_UNKNOWN && i < ARRAY_SIZE(transit); i++)
		for (int flavors = 0; flavors < FLAVOR_SETS; flavors++)
			if (transit[i][flavors] == behavior)
				return flavors;
	return -1;
}

bool behavior_has_next_csid(uint16_t behavior)
{
	return flavors_of(behavior) >= FLAVOR_NEXT_CSID;
}

bool behavior_is_end(uint16_t behavior)
{
	return is_among(behavior, end);
}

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

bool behavior_needs_next(uint16_t behavior)
{
	const int flavors = flavors_of(behavior);

	return flavors >= 0 && !(flavors & FLAVOR_USD);
}

bool behavior_refuses(uint16_t behavior, uint32_t family)
{
	if (is_among(behavior, ethernet))
		return true;
	return family == AF_INET ? is_among(behavior, ipv6_only) : is_among(behavior, ipv4_only);
}
