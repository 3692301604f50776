/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Packets and messages as hexadecimal text, written field by field from the
 * specifications and sharing nothing with the product's encoder. Blanks are
 * ignored. The strings come from a ring, and outlast any one test.
 */
#ifndef SELFTESTS_HEX_H
#define SELFTESTS_HEX_H

#include "lib/util.h"

const char *hex(const char *fmt, ...) PRINTF(1, 2);
const char *hex_of(const void *bytes, size_t len);
const char *hex_join(const char *const *parts);
size_t hex_len(const char *text);
/* Returns the length. */
size_t hex_to_bytes(const char *text, uint8_t *bytes);
/* A '.' in @pattern stands for any digit. Prints both if they differ. */
bool hex_matches(const char *pattern, const char *text);

const char *ip(const char *addr);
const char *ascii(const char *text);

#define cat(...) hex_join((const char *const[]){ __VA_ARGS__, NULL })

/* PCEP's frames, with their lengths and padding filled in. @flags is the octet with the type. */
const char *frame(uint16_t head, const char *body);
const char *tlv_of(uint16_t type, const char *value);
const char *subobject_of(uint8_t type, const char *body);

#define message(type, ...) frame(0x2000 | (type), cat(__VA_ARGS__))
#define object(class, flags, ...) frame((class) << 8 | (flags), cat(__VA_ARGS__))
#define tlv(type, ...) tlv_of(type, cat(__VA_ARGS__))
#define subobject(type, ...) subobject_of(type, cat(__VA_ARGS__))

#endif
