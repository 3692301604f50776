// SPDX-License-Identifier: GPL-2.0
#include "lib/text.h"

#include <stdio.h>
#include <string.h>

int hex_digit(int c)
{
	if (c >= '0' && c <= '9')
		return c - '0';
	c |= 0x20;
	return c >= 'a' && c <= 'f' ? c - 'a' + 10 : -1;
}

bool parse_u32(const char *text, uint32_t min, uint32_t max, uint32_t *value)
{
	const int base = text[0] == '0' && (text[1] == 'x' || text[1] == 'X') ? 16 : 10;
	uint64_t sum = 0;

	if (base == 16)
		text += 2;
	if (!*text)
		return false;
	for (; *text; text++) {
		const int digit = hex_digit((unsigned char)*text);

		if (digit < 0 || digit >= base)
			return false;
		sum = sum * base + digit;
		if (sum > max)
			return false;
	}
	*value = sum;
	return sum >= min;
}

/* Returns the length of the multi-octet sequence that @lead begins, or 0 if none can. */
static size_t utf8_length(uint8_t lead)
{
	if (lead >= 0xf8)
		return 0;
	if (lead >= 0xf0)
		return 4;
	return lead >= 0xe0 ? 3 : 2;
}

/* Returns the length of the UTF-8 character at @s if it is safe to print, or else 0. */
static size_t safe_length(const uint8_t *s, size_t left)
{
	static const uint32_t least[] = { 0, 0, 0xa0, 0x800, 0x10000 };
	const size_t len = utf8_length(s[0]);
	uint32_t code;

	if (s[0] < 0xc0)
		return s[0] >= ' ' && s[0] < 0x7f && s[0] != '\\' && s[0] != '"';
	if (!len || len > left)
		return 0;
	code = s[0] & (0x7f >> len);
	for (size_t i = 1; i < len; i++) {
		if ((s[i] & 0xc0) != 0x80)
			return 0;
		code = code << 6 | (s[i] & 0x3f);
	}
	if (code < least[len] || code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff))
		return 0;
	/* Escape invisible marks, line separators and overrides of the writing direction. */
	if ((code >= 0x200b && code <= 0x200f) || (code >= 0x2028 && code <= 0x202e) ||
	    (code >= 0x2060 && code <= 0x2069) || code == 0xfeff)
		return 0;
	return len;
}

const char *name_escape(const void *octets, size_t len, char *out)
{
	const uint8_t *s = octets;
	char *to = out;

	len = MIN(len, NAME_MAX_OCTETS);
	for (size_t i = 0; i < len;) {
		const size_t safe = safe_length(s + i, len - i);

		if (safe) {
			to = mempcpy(to, s + i, safe);
			i += safe;
		} else {
			to += snprintf(to, sizeof("\\x00"), "\\x%02x", s[i++]);
		}
	}
	*to = '\0';
	return out;
}

size_t name_unescape(const char *name, uint8_t *out)
{
	size_t len = 0;

	for (; *name; name++, len++) {
		uint8_t octet = *name;

		if (name[0] == '\\' && name[1] == 'x' && hex_digit(name[2]) >= 0 &&
		    hex_digit(name[3]) >= 0) {
			octet = hex_digit(name[2]) * 16 + hex_digit(name[3]);
			name += 3;
		}
		if (len < NAME_MAX_OCTETS)
			out[len] = octet;
	}
	return len;
}

int word_index(const char *const *words, const char *word)
{
	for (int i = 0; words[i]; i++)
		if (!strcmp(words[i], word))
			return i;
	return -1;
}

bool text_is_plain(const char *word, size_t max)
{
	for (const char *c = word; *c; c++)
		if (*c < ' ' || *c > '~' || *c == '"' || *c == '\\')
			return false;
	return *word && strlen(word) <= max;
}
