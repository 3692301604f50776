/* SPDX-License-Identifier: GPL-2.0 */
/* The Segment Routing Header (RFC 8754) and its Path Segment flag. */
#ifndef SRPCC_UAPI_SRH_H
#define SRPCC_UAPI_SRH_H

#include <linux/types.h>

#define SRH_MAX_ENTRIES 127 /* an SRH cannot hold more, and our endpoints take any number */
#define SRH_ROUTING_TYPE 4

/* Not assigned by IANA; "codepoint set" overrides it. */
#define SRH_FLAG_P_DEFAULT 0x01

/* The fixed part. The segment list follows, last segment first. */
struct srh {
	__u8 nexthdr;
	__u8 hdrlen; /* in units of 8 octets, not counting these 8 */
	__u8 type;
	__u8 segments_left;
	__u8 last_entry;
	__u8 flags;
	__be16 tag;
};

#endif
