// SPDX-License-Identifier: GPL-2.0
#include "bgp/message.h"

#define VERSION 4
#define MARKER_SIZE 16
#define AS_TRANS 23456
#define PARAMETER_CAPABILITIES 2
#define PARAMETERS_EXTENDED 255 /* RFC 9072 */

enum capability {
	CAPABILITY_FAMILY = 1,
	CAPABILITY_EXTENDED_NEXT_HOP = 5,
	CAPABILITY_GRACEFUL_RESTART = 64,
	CAPABILITY_LONG_AS = 65,
};

static const struct {
	uint16_t afi;
	uint8_t safi;
} families[ROUTE_FAMILIES] = {
	[FAMILY_IPV4] = { 1, 1 },
	[FAMILY_IPV6] = { 2, 1 },
	[FAMILY_VPN_IPV4] = { 1, 128 },
	[FAMILY_VPN_IPV6] = { 2, 128 },
};

static const uint8_t marker[MARKER_SIZE] = { [0 ... MARKER_SIZE - 1] = 0xff };

/* RFC 4271 section 6.1 */
static enum bgp_error check_header(size_t len, uint8_t type)
{
	static const size_t least_body[] = {
		[BGP_OPEN] = 10, [BGP_UPDATE] = 4, [BGP_NOTIFICATION] = 2, [BGP_ROUTE_REFRESH] = 4
	};

	if (len < BGP_HEADER_SIZE || len > BGP_MAX_MESSAGE)
		return BGP_E_LENGTH;
	if (type < BGP_OPEN || type > BGP_ROUTE_REFRESH)
		return BGP_E_TYPE;
	if (len < BGP_HEADER_SIZE + least_body[type] ||
	    (type == BGP_KEEPALIVE && len != BGP_HEADER_SIZE))
		return BGP_E_LENGTH;
	return BGP_E_NONE;
}

bool bgp_next_message(struct rd *stream, struct bgp_message *message, enum bgp_error *error)
{
	struct rd rest = *stream;
	const struct rd given = rd_sub(&rest, MARKER_SIZE);
	const size_t len = rd_u16(&rest);
	const uint8_t type = rd_u8(&rest);

	*error = BGP_E_NONE;
	if (rest.overrun)
		return false;
	*error = memcmp(given.pos, marker, MARKER_SIZE) ? BGP_E_MARKER : check_header(len, type);
	if (*error)
		return false;
	*message = (struct bgp_message){ type, rd_sub(&rest, len - BGP_HEADER_SIZE) };
	if (rest.overrun)
		return false;
	*stream = rest;
	return true;
}

static bool find_family(uint16_t afi, uint8_t safi, enum route_family *family)
{
	for (enum route_family f = 0; f < ROUTE_FAMILIES; f++) {
		if (families[f].afi == afi && families[f].safi == safi) {
			*family = f;
			return true;
		}
	}
	return false;
}

bool bgp_read_family(struct rd *rd, enum route_family *family)
{
	const uint16_t afi = rd_u16(rd);

	return find_family(afi, rd_u8(rd), family);
}

static bool read_capabilities(struct rd rd, struct bgp_open *open, bool *names_families)
{
	while (rd.left) {
		const uint8_t code = rd_u8(&rd);
		struct rd value = rd_sub(&rd, rd_u8(&rd));
		enum route_family family;

		if (code == CAPABILITY_FAMILY) {
			const uint32_t both = rd_u32(&value);

			*names_families = true;
			if (find_family(both >> 16, (uint8_t)both, &family))
				open->families |= BIT(family);
		} else if (code == CAPABILITY_LONG_AS) {
			open->as = rd_u32(&value);
			open->long_as = true;
		}
		if (value.overrun)
			return false;
	}
	return true;
}

static enum bgp_error read_parameters(struct rd body, struct bgp_open *open)
{
	size_t len = rd_u8(&body);
	struct rd ahead = body;
	const bool extended = len && rd_u8(&ahead) == PARAMETERS_EXTENDED;
	bool names_families = false;

	if (extended) {
		body = ahead;
		len = rd_u16(&body);
	}
	if (body.overrun || len != body.left)
		return BGP_E_OPEN;
	while (body.left) {
		const uint8_t type = rd_u8(&body);
		const struct rd value = rd_sub(&body, extended ? rd_u16(&body) : rd_u8(&body));

		if (!value.overrun && type != PARAMETER_CAPABILITIES)
			return BGP_E_PARAMETER;
		if (value.overrun || !read_capabilities(value, open, &names_families))
			return BGP_E_OPEN;
	}
	if (!names_families)
		open->families = BIT(FAMILY_IPV4);
	return BGP_E_NONE;
}

enum bgp_error bgp_read_open(struct rd body, struct bgp_open *open)
{
	*open = (struct bgp_open){ 0 };
	if (rd_u8(&body) != VERSION)
		return BGP_E_VERSION;
	open->as = rd_u16(&body);
	open->hold_time = rd_u16(&body);
	open->identifier = rd_u32(&body);
	if (open->hold_time == 1 || open->hold_time == 2)
		return BGP_E_HOLD_TIME;
	if (!open->identifier)
		return BGP_E_IDENTIFIER;
	return read_parameters(body, open);
}

static void write_message(struct wr *wr, enum bgp_type type, const void *body, size_t len)
{
	wr_bytes(wr, marker, sizeof(marker));
	wr_u16(wr, BGP_HEADER_SIZE + len);
	wr_u8(wr, type);
	wr_bytes(wr, body, len);
}

static void begin_capability(struct wr *wr, enum capability code, uint8_t len)
{
	wr_u8(wr, code);
	wr_u8(wr, len);
}

static void write_afi_safi(struct wr *wr, enum route_family family)
{
	wr_u16(wr, families[family].afi);
	wr_u16(wr, families[family].safi);
}

static void write_capabilities(struct wr *wr, uint32_t as)
{
	for (enum route_family family = 0; family < ROUTE_FAMILIES; family++) {
		begin_capability(wr, CAPABILITY_FAMILY, 4);
		write_afi_safi(wr, family);
	}
	begin_capability(wr, CAPABILITY_EXTENDED_NEXT_HOP, 12);
	for (int vpn = 0; vpn < 2; vpn++) {
		write_afi_safi(wr, family_make(AF_INET, vpn));
		wr_u16(wr, families[FAMILY_IPV6].afi);
	}
	/* Several daemons send End-of-RIB only to a peer that offers this. */
	begin_capability(wr, CAPABILITY_GRACEFUL_RESTART, 2);
	wr_u16(wr, 0);
	begin_capability(wr, CAPABILITY_LONG_AS, 4);
	wr_u32(wr, as);
}

void bgp_write_open(struct wr *wr, uint32_t as, uint32_t identifier, uint16_t hold_time)
{
	struct wr capabilities = wr_over(SCRATCH(64), 64), body = wr_over(SCRATCH(128), 128);

	write_capabilities(&capabilities, as);
	wr_u8(&body, VERSION);
	wr_u16(&body, as > UINT16_MAX ? AS_TRANS : as);
	wr_u16(&body, hold_time);
	wr_u32(&body, identifier);
	wr_u8(&body, 2 + capabilities.len);
	wr_u8(&body, PARAMETER_CAPABILITIES);
	wr_u8(&body, capabilities.len);
	wr_bytes(&body, capabilities.buf, capabilities.len);
	write_message(wr, BGP_OPEN, body.buf, body.len);
}

void bgp_write_keepalive(struct wr *wr)
{
	write_message(wr, BGP_KEEPALIVE, "", 0);
}

/* RFC 4724 section 2: an empty UPDATE for IPv4 unicast, and else one with an empty MP_UNREACH_NLRI. */
void bgp_write_end_of_rib(struct wr *wr, enum route_family family)
{
	const uint8_t unreach[] = {
		0, 0, 0, 6, 0x80, 15, 3, 0, families[family].afi, families[family].safi
	};

	if (family == FAMILY_IPV4)
		write_message(wr, BGP_UPDATE, SCRATCH(4), 4);
	else
		write_message(wr, BGP_UPDATE, unreach, sizeof(unreach));
}

void bgp_write_notification(struct wr *wr, enum bgp_error error, struct rd header)
{
	struct wr body = wr_over(SCRATCH(4), 4);
	uint16_t len;

	rd_skip(&header, MARKER_SIZE);
	len = rd_u16(&header);
	wr_u16(&body, error);
	if (error == BGP_E_LENGTH)
		wr_u16(&body, len);
	else if (error == BGP_E_TYPE)
		wr_u8(&body, rd_u8(&header));
	else if (error == BGP_E_VERSION)
		wr_u16(&body, VERSION);
	write_message(wr, BGP_NOTIFICATION, body.buf, body.len);
}

const char *bgp_error_name(uint16_t error)
{
	static const struct {
		uint16_t error;
		const char *name;
	} names[] = {
		{ 0x100, "message header error" },
		{ BGP_E_MARKER, "connection not synchronised" },
		{ BGP_E_LENGTH, "bad message length" },
		{ BGP_E_TYPE, "bad message type" },
		{ BGP_E_OPEN, "OPEN message error" },
		{ BGP_E_VERSION, "unsupported version" },
		{ BGP_E_PEER_AS, "bad peer AS" },
		{ BGP_E_IDENTIFIER, "bad BGP identifier" },
		{ BGP_E_PARAMETER, "unsupported optional parameter" },
		{ BGP_E_HOLD_TIME, "unacceptable hold time" },
		{ BGP_E_CAPABILITY, "unsupported capability" },
		{ 0x300, "UPDATE message error" },
		{ BGP_E_ATTRIBUTE_LIST, "malformed attribute list" },
		{ BGP_E_WELL_KNOWN, "unrecognised well-known attribute" },
		{ BGP_E_OPTIONAL_ATTRIBUTE, "optional attribute error" },
		{ BGP_E_NETWORK, "invalid network field" },
		{ BGP_E_HOLD_TIMER, "hold timer expired" },
		{ BGP_E_STATE, "finite state machine error" },
		{ BGP_E_CEASE, "cease" },
		{ BGP_E_SHUTDOWN, "administrative shutdown" },
		{ BGP_E_DECONFIGURED, "peer de-configured" },
		{ BGP_E_RESET, "administrative reset" },
		{ BGP_E_REJECTED, "connection rejected" },
		{ BGP_E_RECONFIGURED, "other configuration change" },
	};
	const char *name = "unknown error";

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (names[i].error == error || names[i].error == (error & 0xff00))
			name = names[i].name;
	return name;
}
