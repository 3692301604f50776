/* SPDX-License-Identifier: GPL-2.0 */
/* SIDs that have flavours or take any argument. Plain SIDs are in "sids", which comes first. */
#ifndef SRPCC_UAPI_PREFIX_SID_H
#define SRPCC_UAPI_PREFIX_SID_H

#include "maps.h"

#define SRPCC_MAX_PREFIX_SIDS 65536
#define SRPCC_MIN_PREFIX_LEN 32 /* the sieve looks at the first word */

/* RFC 8986 section 4.16 and RFC 9800 section 4.1 */
enum srpcc_flavor {
	SRPCC_PSP = 1,
	SRPCC_USP = 2,
	SRPCC_USD = 4,
	SRPCC_NEXT_CSID = 8,
};

struct srpcc_shape {
	__u8 flavors; /* enum srpcc_flavor */
	__u8 block; /* bits of the locator block */
	__u8 len; /* bits before the argument; 0 for a plain SID */
	__u8 is_adjacency; /* seg6local's End.X, whose packets leave the node */
};

/* The key of "prefix_sids", a trie. */
struct srpcc_prefix_key {
	__u32 len;
	struct srpcc_addr addr;
};

struct srpcc_prefix_sid {
	struct srpcc_sid sid;
	struct srpcc_shape shape;
};

#endif
