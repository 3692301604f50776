/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Numbers and names as text.
 *
 * A name may hold any octets on the wire. Inside the programs it is always in
 * escaped form, with \xNN for whatever is not printable UTF-8, so that it is
 * safe wherever it is printed and still goes back to the peer unchanged.
 */
#ifndef LIB_TEXT_H
#define LIB_TEXT_H

#include "lib/util.h"

#define NAME_MAX_OCTETS 255
#define NAME_STRLEN (4 * NAME_MAX_OCTETS + 1)

/* Parses a decimal number, or a hexadecimal one after 0x. Signs and blanks are refused. */
bool parse_u32(const char *text, uint32_t min, uint32_t max, uint32_t *value);
/* Returns the value of a hexadecimal digit, or -1. */
int hex_digit(int c);

/* Escapes a name into @out, of NAME_STRLEN. Octets past NAME_MAX_OCTETS are left out. */
const char *name_escape(const void *octets, size_t len, char *out);
/* Unescapes @name into @out, of NAME_MAX_OCTETS. Returns the full length, which may be more. */
size_t name_unescape(const char *name, uint8_t *out);

/* Escapes untrusted text so that it is safe to put in a message. */
#define printable(text) name_escape(text, strlen(text), SCRATCH(NAME_STRLEN))

/* Whether @word is 1 to @max characters that need no escaping in output or a configuration. */
bool text_is_plain(const char *word, size_t max);
/* Returns the index of @word in the NULL-terminated @words, or -1. */
int word_index(const char *const *words, const char *word);

#endif
