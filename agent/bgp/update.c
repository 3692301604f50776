// SPDX-License-Identifier: GPL-2.0
#include "bgp/update.h"

#define OPTIONAL 0x80
#define TRANSITIVE 0x40
#define EXTENDED_LENGTH 0x10

#define RD_SIZE 8
#define LABEL_FIELD_SIZE 3
#define COLOR_COMMUNITY 0x030b
#define MAX_ORIGIN 2
#define MAX_SEGMENT_TYPE 4

enum attribute {
	ORIGIN = 1,
	AS_PATH = 2,
	NEXT_HOP = 3,
	MULTI_EXIT_DISC = 4,
	LOCAL_PREF = 5,
	ATOMIC_AGGREGATE = 6,
	COMMUNITIES = 8,
	ORIGINATOR_ID = 9,
	CLUSTER_LIST = 10,
	MP_REACH_NLRI = 14,
	MP_UNREACH_NLRI = 15,
	EXTENDED_COMMUNITIES = 16,
	IPV6_COMMUNITIES = 25,
	PREFIX_SID = 40,
	ATTRIBUTES,
};

/* The attributes whose faults withdraw a route (RFC 7606 section 7). Others are not looked at. */
static const struct syntax {
	const char *name;
	uint8_t flags;
	uint8_t unit; /* the size of one item, or 0 if that varies */
	bool repeats;
} syntaxes[ATTRIBUTES] = {
	[ORIGIN] = { "ORIGIN", TRANSITIVE, 1 },
	[AS_PATH] = { "AS_PATH", TRANSITIVE },
	[NEXT_HOP] = { "NEXT_HOP", TRANSITIVE, 4 },
	[MULTI_EXIT_DISC] = { "MULTI_EXIT_DISC", OPTIONAL, 4 },
	[LOCAL_PREF] = { "LOCAL_PREF", TRANSITIVE, 4 },
	[COMMUNITIES] = { "COMMUNITIES", OPTIONAL | TRANSITIVE, 4, true },
	[ORIGINATOR_ID] = { "ORIGINATOR_ID", OPTIONAL, 4 },
	[CLUSTER_LIST] = { "CLUSTER_LIST", OPTIONAL, 4, true },
	[MP_REACH_NLRI] = { "MP_REACH_NLRI", OPTIONAL },
	[MP_UNREACH_NLRI] = { "MP_UNREACH_NLRI", OPTIONAL },
	[EXTENDED_COMMUNITIES] = { "EXTENDED_COMMUNITIES", OPTIONAL | TRANSITIVE, 8, true },
	[IPV6_COMMUNITIES] = { "IPv6 extended communities", OPTIONAL | TRANSITIVE, 20, true },
	[PREFIX_SID] = { "Prefix-SID", OPTIONAL | TRANSITIVE, 1, true },
};

struct reader {
	struct bgp_update *update;
	bool long_as;
	uint32_t count;
	bool seen[ATTRIBUTES];
	unsigned int empty_unreach; /* the bit of the family of an MP_UNREACH_NLRI with no prefix */
};

/* RFC 8277 section 2.2: one label, whatever its bottom-of-stack bit says. */
bool bgp_next_route(struct bgp_routes *routes, struct bgp_route *route)
{
	struct addr addr = { family_of_prefixes(routes->family) };
	struct rd *rd = &routes->nlri;
	uint32_t len;

	if (!rd->left)
		return false;
	*route = (struct bgp_route){ 0 };
	len = rd_u8(rd);
	if (family_is_vpn(routes->family)) {
		route->label = (uint32_t)rd_u16(rd) << 4;
		route->label |= rd_u8(rd) >> 4;
		route->rd = rd_u64(rd);
		len -= 8 * (LABEL_FIELD_SIZE + RD_SIZE);
	}
	if (len > 8 * addr_size(&addr)) {
		rd->overrun = true;
		return false;
	}
	rd_bytes(rd, addr.bytes, (len + 7) / 8);
	route->prefix = prefix_make(addr, len);
	return !rd->overrun;
}

static bool is_well_formed(struct bgp_routes routes)
{
	struct bgp_route route;

	while (bgp_next_route(&routes, &route))
		continue;
	return !routes.nlri.overrun;
}

/* A link-local address may follow the global one (RFC 2545, RFC 4659 section 3.2.1, RFC 8950). */
static bool read_nexthop(struct rd rd, struct bgp_routes *routes)
{
	const size_t rd_size = family_is_vpn(routes->family) ? RD_SIZE : 0;
	const size_t ipv6_size = rd_size + sizeof(struct in6_addr);
	const bool ipv4 = rd.left == rd_size + sizeof(struct in_addr) &&
			  family_of_prefixes(routes->family) == AF_INET;

	if (!ipv4 && rd.left != ipv6_size && rd.left != 2 * ipv6_size)
		return false;
	rd_skip(&rd, rd_size);
	routes->nexthop = rd_addr(&rd, ipv4 ? AF_INET : AF_INET6);
	if (!ipv4 && IN6_IS_ADDR_V4MAPPED(&routes->nexthop.v6))
		routes->nexthop = addr_make(AF_INET, &routes->nexthop.v6.s6_addr32[3]);
	return true;
}

static bool read_reach(struct rd value, struct bgp_routes *routes)
{
	const bool ours = bgp_read_family(&value, &routes->family);
	const struct rd nexthop = rd_sub(&value, rd_u8(&value));

	rd_skip(&value, 1);
	if (value.overrun || !ours)
		return !value.overrun;
	routes->nlri = value;
	return read_nexthop(nexthop, routes) && is_well_formed(*routes);
}

static bool read_unreach(struct reader *r, struct rd value)
{
	struct bgp_routes *routes = &r->update->withdrawn[BGP_IN_ATTRIBUTE];

	if (!bgp_read_family(&value, &routes->family))
		return !value.overrun;
	routes->nlri = value;
	if (!value.left)
		r->empty_unreach = BIT(routes->family);
	return is_well_formed(*routes);
}

static bool is_as_path(struct rd value, bool long_as)
{
	while (value.left) {
		const uint8_t type = rd_u8(&value), count = rd_u8(&value);

		if (!type || type > MAX_SEGMENT_TYPE || !count)
			return false;
		rd_skip(&value, count * (long_as ? 4 : 2));
	}
	return !value.overrun;
}

static bool has_syntax(enum attribute type, uint8_t flags, size_t len)
{
	const struct syntax *s = &syntaxes[type];

	if ((flags & (OPTIONAL | TRANSITIVE)) != s->flags)
		return false;
	return !s->unit || (s->repeats ? len && len % s->unit == 0 : len == s->unit);
}

static bool read_value(struct reader *r, enum attribute type, struct rd value)
{
	struct bgp_update *update = r->update;

	switch (type) {
	case ORIGIN:
		return rd_u8(&value) <= MAX_ORIGIN;
	case AS_PATH:
		return is_as_path(value, r->long_as);
	case NEXT_HOP:
		update->reachable[BGP_IN_FIELD].nexthop = rd_addr(&value, AF_INET);
		return true;
	case ORIGINATOR_ID:
		update->originator = rd_u32(&value);
		return true;
	case MP_REACH_NLRI:
		return read_reach(value, &update->reachable[BGP_IN_ATTRIBUTE]);
	case MP_UNREACH_NLRI:
		return read_unreach(r, value);
	case EXTENDED_COMMUNITIES:
		update->communities = value;
		return true;
	case PREFIX_SID:
		return prefix_sid_read(value, &update->service);
	default:
		return true;
	}
}

static bool carries_prefixes(uint8_t type)
{
	return type == MP_REACH_NLRI || type == MP_UNREACH_NLRI;
}

static enum bgp_error read_attribute(struct reader *r, uint8_t flags, uint8_t type, struct rd value)
{
	r->count++;
	if (type >= ATTRIBUTES || !syntaxes[type].name) {
		/* All the others are optional, so this is a conflict of flags (RFC 7606 section 3). */
		if (!(flags & OPTIONAL) && type != ATOMIC_AGGREGATE)
			r->update->malformed = "Optional flag";
		return BGP_E_NONE;
	}
	if (r->seen[type])
		return carries_prefixes(type) ? BGP_E_ATTRIBUTE_LIST : BGP_E_NONE;
	r->seen[type] = true;
	if (has_syntax(type, flags, value.left) && read_value(r, type, value))
		return BGP_E_NONE;
	r->update->malformed = syntaxes[type].name;
	return carries_prefixes(type) ? BGP_E_OPTIONAL_ATTRIBUTE : BGP_E_NONE;
}

static enum bgp_error read_attributes(struct reader *r, struct rd rd)
{
	enum bgp_error error = BGP_E_NONE;

	while (rd.left && !error) {
		const uint8_t flags = rd_u8(&rd), type = rd_u8(&rd);
		const struct rd value =
			rd_sub(&rd, flags & EXTENDED_LENGTH ? rd_u16(&rd) : rd_u8(&rd));

		if (!value.overrun)
			error = read_attribute(r, flags, type, value);
		else if (carries_prefixes(type))
			error = BGP_E_ATTRIBUTE_LIST;
		else
			r->update->malformed = "attribute length";
	}
	return error;
}

/* Returns the attribute that the reachable routes lack, or that does not suit them. */
static const char *find_lack(const struct reader *r)
{
	const struct bgp_routes *plain = &r->update->reachable[BGP_IN_FIELD];
	const struct bgp_routes *other = &r->update->reachable[BGP_IN_ATTRIBUTE];

	if (!r->seen[ORIGIN])
		return syntaxes[ORIGIN].name;
	if (!r->seen[AS_PATH])
		return syntaxes[AS_PATH].name;
	if (plain->nlri.left && !r->seen[NEXT_HOP])
		return syntaxes[NEXT_HOP].name;
	/* RFC 9252 section 7: only a VPN route has a label to transpose into. */
	if (r->update->service.transposed_len &&
	    (plain->nlri.left || !family_is_vpn(other->family)))
		return syntaxes[PREFIX_SID].name;
	return NULL;
}

enum bgp_error bgp_read_update(struct rd body, bool long_as, struct bgp_update *update)
{
	const struct rd withdrawn = rd_sub(&body, rd_u16(&body));
	const struct rd attributes = rd_sub(&body, rd_u16(&body));
	struct reader r = { update, long_as };
	enum bgp_error error;

	*update = (struct bgp_update){ 0 };
	if (body.overrun)
		return BGP_E_ATTRIBUTE_LIST;
	update->withdrawn[BGP_IN_FIELD].nlri = withdrawn;
	update->reachable[BGP_IN_FIELD].nlri = body;
	if (!is_well_formed(update->withdrawn[BGP_IN_FIELD]) ||
	    !is_well_formed(update->reachable[BGP_IN_FIELD]))
		return BGP_E_NETWORK;
	error = read_attributes(&r, attributes);
	if (error)
		return error;
	if (body.left || update->reachable[BGP_IN_ATTRIBUTE].nlri.left) {
		update->malformed = update->malformed ?: find_lack(&r);
		return BGP_E_NONE;
	}
	/* RFC 7606 section 5.2: the fault may have hidden prefixes. */
	if (update->malformed)
		return r.seen[MP_REACH_NLRI] ? BGP_E_NONE : BGP_E_ATTRIBUTE_LIST;
	if (!withdrawn.left && r.count <= 1)
		update->end_of_rib = r.count ? r.empty_unreach : BIT(FAMILY_IPV4);
	return BGP_E_NONE;
}

struct sid bgp_route_service(const struct bgp_update *update, enum route_family family,
			     const struct bgp_route *route)
{
	struct sid sid = { 0 };

	if (update->service.sid.kind)
		return prefix_sid_assemble(&update->service, route->label);
	if (family_is_vpn(family)) {
		sid.kind = SID_LABEL;
		sid.value = route->label;
	}
	return sid;
}

/* The first two flags are the colour-only bits. Their reserved value counts as type 0. */
bool bgp_read_color(uint64_t community, struct color *color)
{
	const uint32_t scope = community >> 46 & 3;

	*color = (struct color){ (uint32_t)community,
				 scope > COLOR_OR_ANY ? COLOR_NEXT_HOP : scope };
	return community >> 48 == COLOR_COMMUNITY;
}
