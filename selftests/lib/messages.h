/* SPDX-License-Identifier: GPL-2.0 */
/* The PCEP objects that many tests need, from the RFCs' figures. */
#ifndef SELFTESTS_MESSAGES_H
#define SELFTESTS_MESSAGES_H

#include "lib/hex.h"

#define KEEPALIVE "20020004"

/* RFC 5440 section 7.3, RFC 8231 section 7.1.1, RFC 8408 section 3 */
#define open_message(keepalive, dead, ...) \
	message(1, object(1, 0x10, hex("20%02x%02x01", keepalive, dead), __VA_ARGS__))
#define stateful(flags) tlv(16, hex("%08x", flags))
#define BOTH_PLANES tlv(34, "00000002 01030000", tlv(26, "00000900"), tlv(27, "00000020"))
#define SR_POLICY cat(tlv(35, "0006"), tlv(71, "00000017"))
#define FULL_OPEN \
	open_message(30, 120, stateful(0x80d), BOTH_PLANES, SR_POLICY, tlv(60, "00080001"))

/* RFC 8231 sections 7.2 and 7.3 */
#define srp(flags, id, pst) object(33, 0x10, hex("%08x%08x", flags, id), tlv(28, hex("%08x", pst)))
#define lsp(plsp_id, flags, ...) object(32, 0x10, hex("%05x%03x", plsp_id, flags), __VA_ARGS__)
#define name(text) tlv(17, ascii(text))
#define ero(...) object(7, 0x10, __VA_ARGS__)
#define END_POINTS6 object(4, 0x20, ip("fc00:1::1"), ip("fc00:3::1"))
#define END_POINTS4 object(4, 0x10, ip("192.0.2.1"), ip("192.0.2.3"))

/* RFC 9603 section 4.3.1, RFC 8664 section 4.3.1 */
#define srv6_with(behavior, sid) subobject(40, hex("0002 0000 %04x", behavior), ip(sid))
#define srv6(sid) srv6_with(0xffff, sid)
#define label(value) subobject(36, hex("0009 %05x000", value))
#define sid_index(value) subobject(36, hex("0008 %08x", value))

/* RFC 9862 section 4 */
#define association(color, discriminator, ...)                                            \
	object(40, 0x20, "00000000 0006 0001", ip("fc00:1::1"),                           \
	       tlv(31, hex("%08x", color), ip("fc00:3::1")),                              \
	       tlv(57, "0a000000 00000000", ip("fc00:9::1"), hex("%08x", discriminator)), \
	       __VA_ARGS__)

#define psid6(sid) tlv(65520, "01000000", ip(sid))

#define initiate6(id, text, ...) \
	message(12, srp(0, id, 3), lsp(0, 0x9, name(text)), END_POINTS6, __VA_ARGS__)
#define initiate_mpls(id, text, ...) \
	message(12, srp(0, id, 1), lsp(0, 0x9, name(text)), END_POINTS4, __VA_ARGS__)
#define update6(id, plsp_id, ...) message(11, srp(0, id, 3), lsp(plsp_id, 0x9, ""), __VA_ARGS__)

/* RFC 5440 sections 7.15 and 7.17 */
#define error_object(type, value) object(13, 0x10, hex("0000%02x%02x", type, value))
#define error_message(type, value) message(6, error_object(type, value))
#define refusal(id, type, value) \
	message(6, object(33, 0x10, hex("00000000%08x", id)), error_object(type, value))
#define close_message(reason) message(7, object(15, 0x10, hex("%08x", reason)))

#endif
