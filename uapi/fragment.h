/* SPDX-License-Identifier: GPL-2.0 */
/* The first of two outer fragments, while the egress waits for the second. */
#ifndef SRPCC_UAPI_FRAGMENT_H
#define SRPCC_UAPI_FRAGMENT_H

#include "uapi/maps.h"

#define SRPCC_IPV6_MIN_MTU 1280
#define SRPCC_HELD_FRAGMENTS 16 /* on each CPU */

struct srpcc_fragment {
	__u64 expires_ns; /* 0 if nothing is held */
	__be32 id;
	__u16 header_len;
	__u16 len; /* of all that @packet holds */
	__u8 packet[SRPCC_MAX_HEADER + SRPCC_IPV6_MIN_MTU]; /* without the fragment header */
};

#endif
