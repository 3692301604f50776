// SPDX-License-Identifier: GPL-2.0
#include "lib/hex.h"

#include <arpa/inet.h>
#include <assert.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "lib/text.h"

static char *buf(size_t size)
{
	static char ring[32 << 20];
	static size_t used;

	if (used + size > sizeof(ring))
		used = 0;
	used += size;
	return ring + used - size;
}

const char *hex(const char *fmt, ...)
{
	char text[1024];
	va_list ap;

	va_start(ap, fmt);
	vsnprintf(text, sizeof(text), fmt, ap);
	va_end(ap);
	return cat(text);
}

const char *hex_of(const void *bytes, size_t len)
{
	char *text = buf(2 * len + 1);

	text[0] = '\0';
	for (size_t i = 0; i < len; i++)
		snprintf(text + 2 * i, 3, "%02x", ((const uint8_t *)bytes)[i]);
	return text;
}

const char *hex_join(const char *const *parts)
{
	size_t size = 1;
	char *text, *to;

	for (size_t i = 0; parts[i]; i++)
		size += strlen(parts[i]);
	to = text = buf(size);
	for (size_t i = 0; parts[i]; i++)
		for (const char *c = parts[i]; *c; c++)
			if (*c != ' ')
				*to++ = *c;
	*to = '\0';
	return text;
}

size_t hex_len(const char *text)
{
	return strlen(cat(text)) / 2;
}

size_t hex_to_bytes(const char *text, uint8_t *bytes)
{
	size_t len = 0;

	for (text = cat(text); *text; text += 2) {
		assert(hex_digit(text[0]) >= 0 && hex_digit(text[1]) >= 0);
		bytes[len++] = hex_digit(text[0]) * 16 + hex_digit(text[1]);
	}
	return len;
}

bool hex_matches(const char *pattern, const char *text)
{
	size_t i = 0;

	pattern = cat(pattern);
	while (text[i] && (pattern[i] == text[i] || pattern[i] == '.'))
		i++;
	if (!pattern[i] && !text[i])
		return true;
	fprintf(stderr, "# differ at octet %zu\n# want %s\n# have %s\n", i / 2, pattern, text);
	return false;
}

const char *ip(const char *addr)
{
	const bool ipv6 = strchr(addr, ':');
	uint8_t bytes[16];
	const int parsed = inet_pton(ipv6 ? AF_INET6 : AF_INET, addr, bytes);

	assert(parsed == 1);
	return hex_of(bytes, ipv6 ? 16 : 4);
}

const char *ascii(const char *text)
{
	return hex_of(text, strlen(text));
}

const char *frame(uint16_t head, const char *body)
{
	return cat(hex("%04x%04zx", head, 4 + hex_len(body)), body);
}

const char *tlv_of(uint16_t type, const char *value)
{
	const size_t len = hex_len(value);

	return cat(hex("%04x%04zx", type, len), value, hex_of("\0\0\0", -len % 4));
}

const char *subobject_of(uint8_t type, const char *body)
{
	return cat(hex("%02x%02zx", type, 2 + hex_len(body)), body);
}
