// SPDX-License-Identifier: GPL-2.0
#include "sr/color.h"

#include <inttypes.h>
#include <stdio.h>

#include "lib/text.h"

#define SUBTYPE_TARGET 2

/* Targets (RFC 4360, RFC 5668) and distinguishers (RFC 4364 section 4.2) number these alike. */
enum administrator {
	BY_SHORT_AS,
	BY_ADDRESS,
	BY_LONG_AS,
};

bool is_route_target(uint64_t community)
{
	return community >> 56 <= BY_LONG_AS && (community >> 48 & 0xff) == SUBTYPE_TARGET;
}

static bool parse_administrator(char *text, enum administrator *kind, uint32_t *value)
{
	char *last = text + strlen(text) - 1;
	const bool is_long = *last == 'L';
	struct addr addr;

	if (addr_parse(text, &addr)) {
		*kind = BY_ADDRESS;
		*value = ntohl(addr.v4.s_addr);
		return true;
	}
	if (is_long)
		*last = '\0';
	if (!parse_u32(text, 0, UINT32_MAX, value))
		return false;
	*kind = is_long || *value > UINT16_MAX ? BY_LONG_AS : BY_SHORT_AS;
	return true;
}

bool target_parse(const char *text, uint64_t *target)
{
	const size_t len = strcspn(text, ":");
	char first[TARGET_STRLEN];
	enum administrator kind;
	uint32_t value, number;

	if (!len || len >= sizeof(first) || !text[len])
		return false;
	snprintf(first, sizeof(first), "%.*s", (int)len, text);
	if (!parse_administrator(first, &kind, &value) ||
	    !parse_u32(text + len + 1, 0, kind == BY_SHORT_AS ? UINT32_MAX : UINT16_MAX, &number))
		return false;
	*target = (uint64_t)(kind << 8 | SUBTYPE_TARGET) << 48 |
		  (uint64_t)value << (kind == BY_SHORT_AS ? 32 : 16) | number;
	return true;
}

static const char *format(uint32_t kind, uint64_t octets, char *buf)
{
	const uint32_t value = (uint32_t)(octets >> 16);
	const struct addr addr = { AF_INET, .v4 = { htonl(value) } };

	if (kind == BY_SHORT_AS)
		snprintf(buf, TARGET_STRLEN, "%u:%u", value >> 16, (uint32_t)octets);
	else if (kind == BY_ADDRESS)
		snprintf(buf, TARGET_STRLEN, "%.15s:%u", addr_str(&addr), (uint16_t)octets);
	else if (kind == BY_LONG_AS)
		snprintf(buf, TARGET_STRLEN, "%u%s:%u", value, value <= UINT16_MAX ? "L" : "",
			 (uint16_t)octets);
	else
		snprintf(buf, TARGET_STRLEN, "%#" PRIx64, octets);
	return buf;
}

const char *target_format(uint64_t target, char *buf)
{
	return format(target >> 56, target, buf);
}

const char *distinguisher_format(uint64_t rd, char *buf)
{
	return format(rd >> 48, rd, buf);
}
