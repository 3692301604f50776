/* SPDX-License-Identifier: GPL-2.0 */
/* Reading an UPDATE, with the error handling of RFC 7606. The results point into the message. */
#ifndef BGP_UPDATE_H
#define BGP_UPDATE_H

#include "bgp/message.h"
#include "bgp/prefix_sid.h"

/* A run of prefixes, whose syntax has been checked. */
struct bgp_routes {
	enum route_family family;
	struct addr nexthop; /* of reachable ones; an IPv4-mapped address is given as IPv4 */
	struct rd nlri;
};

struct bgp_route {
	struct prefix prefix;
	uint64_t rd; /* of a VPN route, like @label */
	uint32_t label;
};

/* An UPDATE can carry prefixes in its own fields, and in the attributes of RFC 4760. */
enum bgp_place {
	BGP_IN_FIELD,
	BGP_IN_ATTRIBUTE,
	BGP_PLACES,
};

struct bgp_update {
	struct bgp_routes withdrawn[BGP_PLACES];
	struct bgp_routes reachable[BGP_PLACES];
	struct rd communities; /* the extended ones */
	struct prefix_sid_service service;
	uint32_t originator; /* 0 for none */
	const char *malformed; /* the attribute that makes @reachable count as withdrawn, or NULL */
	unsigned int end_of_rib; /* the bit of the family whose End-of-RIB this is, or 0 */
};

/* Returns an error only if the session must end. */
enum bgp_error bgp_read_update(struct rd body, bool long_as, struct bgp_update *update);
/* Takes the next prefix. False if there is none left. */
bool bgp_next_route(struct bgp_routes *routes, struct bgp_route *route);
/* Returns the service SID or the label of a reachable @route, or SID_NONE. */
struct sid bgp_route_service(const struct bgp_update *update, enum route_family family,
			     const struct bgp_route *route);
/* False unless @community is a Color extended community (RFC 9012 section 4.3). */
bool bgp_read_color(uint64_t community, struct color *color);

#endif
