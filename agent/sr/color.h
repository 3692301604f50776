/* SPDX-License-Identifier: GPL-2.0 */
/* What a BGP route says about its steering: its family, its colours and its route targets. */
#ifndef SR_COLOR_H
#define SR_COLOR_H

#include "lib/addr.h"

enum route_family {
	FAMILY_IPV4,
	FAMILY_IPV6,
	FAMILY_VPN_IPV4,
	FAMILY_VPN_IPV6,
	ROUTE_FAMILIES,
};

#define ALL_FAMILIES (BIT(ROUTE_FAMILIES) - 1)

static inline bool family_is_vpn(enum route_family family)
{
	return family >= FAMILY_VPN_IPV4;
}

static inline uint32_t family_of_prefixes(enum route_family family)
{
	return family == FAMILY_IPV4 || family == FAMILY_VPN_IPV4 ? AF_INET : AF_INET6;
}

static inline enum route_family family_make(uint32_t of_prefixes, bool vpn)
{
	return (vpn ? FAMILY_VPN_IPV4 : FAMILY_IPV4) + (of_prefixes == AF_INET6);
}

/* The endpoints that a policy may have, numbered as the types of RFC 9256 section 8.8.1. */
enum color_scope {
	COLOR_NEXT_HOP,
	COLOR_OR_NULL,
	COLOR_OR_ANY,
};

struct color {
	uint32_t value;
	enum color_scope scope;
};

/* A route target and a route distinguisher are each their eight octets, as one number. */
#define TARGET_STRLEN 24

bool is_route_target(uint64_t community);
/* Parses AS:N or ADDR:N. ASL:N gives a small AS number in its four-octet form. */
bool target_parse(const char *text, uint64_t *target);
const char *target_format(uint64_t target, char *buf);
const char *distinguisher_format(uint64_t rd, char *buf);

#define target_str(target) target_format(target, SCRATCH(TARGET_STRLEN))
#define distinguisher_str(rd) distinguisher_format(rd, SCRATCH(TARGET_STRLEN))

#endif
