/* SPDX-License-Identifier: GPL-2.0 */
/* The SRv6 service SID in a Prefix-SID attribute (RFC 9252). */
#ifndef BGP_PREFIX_SID_H
#define BGP_PREFIX_SID_H

#include "lib/cursor.h"
#include "sr/segment.h"

struct prefix_sid_service {
	struct sid sid; /* SID_NONE if the attribute has no SRv6 L3 Service TLV */
	/* These bits of the SID are in the label field of each route (section 4). */
	uint8_t transposed_len;
	uint8_t transposed_offset;
};

/* False if the attribute is malformed, or its SID invalid (section 7). */
bool prefix_sid_read(struct rd value, struct prefix_sid_service *service);
/* Returns the whole SID of a route that has the 20-bit @label. */
struct sid prefix_sid_assemble(const struct prefix_sid_service *service, uint32_t label);

#endif
