// SPDX-License-Identifier: GPL-2.0
#include "bgp/learn.h"

static void withdraw(struct model *m, struct feed *feed, struct bgp_routes *routes)
{
	struct bgp_route route;

	while (bgp_next_route(routes, &route))
		colored_withdraw(
			m, &(struct route_key){ feed, routes->family, route.rd, route.prefix });
}

static void read_communities(struct rd communities, bool vpn, struct announcement *a)
{
	while (communities.left) {
		const uint64_t community = rd_u64(&communities);
		struct color color;

		if (bgp_read_color(community, &color))
			attributes_add_color(&a->attrs, color);
		else if (vpn && is_route_target(community) && a->attrs.ntargets < MAX_ROUTE_TARGETS)
			a->targets[a->attrs.ntargets++] = community;
	}
}

/* FRR gives its own address for a next hop whose family does not suit the session. */
static enum nexthop_kind classify(struct model *m, const struct addr *nexthop,
				  const struct bgp_open *peer, uint32_t originator)
{
	if (!addr_is_zero(nexthop) && !m->backend->has_address(m, nexthop))
		return NEXTHOP_REMOTE;
	return originator && originator != peer->identifier ? NEXTHOP_REPLACED : NEXTHOP_OWN;
}

/* Of the routes without a colour, only this node's own VPN routes matter: they bar others. */
static void announce(struct model *m, struct feed *feed, const struct bgp_open *peer,
		     const struct bgp_update *update, struct bgp_routes *routes)
{
	const bool vpn = family_is_vpn(routes->family);
	struct announcement a;
	struct bgp_route route;

	a.attrs = (struct attributes){ .nexthop = routes->nexthop };
	read_communities(update->communities, vpn, &a);
	if (a.attrs.ncolors || vpn)
		a.attrs.nexthop_kind = classify(m, &routes->nexthop, peer, update->originator);
	if (!a.attrs.ncolors && a.attrs.nexthop_kind != NEXTHOP_OWN) {
		withdraw(m, feed, routes);
		return;
	}
	while (bgp_next_route(routes, &route)) {
		a.attrs.service = bgp_route_service(update, routes->family, &route);
		colored_announce(
			m, &(struct route_key){ feed, routes->family, route.rd, route.prefix }, &a);
	}
}

/* RFC 4271 section 4.3: a prefix that is both withdrawn and announced counts as announced. */
void bgp_learn(struct model *m, struct feed *feed, const struct bgp_open *peer,
	       struct bgp_update *update)
{
	for (enum bgp_place place = 0; place < BGP_PLACES; place++)
		withdraw(m, feed, &update->withdrawn[place]);
	for (enum bgp_place place = 0; place < BGP_PLACES; place++) {
		struct bgp_routes *routes = &update->reachable[place];

		if (update->malformed || !(peer->families & BIT(routes->family)))
			withdraw(m, feed, routes);
		else if (routes->nlri.left)
			announce(m, feed, peer, update, routes);
	}
}
