/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Service SIDs (RFC 9256 section 8.4). A service's routes lead to the anchor with its number.
 * eBPF takes a list of the service's policy as for any packet, and ends that with the SID. So a
 * change of path is one switch, however many services the policy has.
 */
#ifndef SRPCC_UAPI_SERVICE_H
#define SRPCC_UAPI_SERVICE_H

#include "maps.h"

#define SRPCC_MAX_SERVICES 65536
#define SRPCC_MAX_STEMS 32768

struct srpcc_service {
	struct srpcc_addr sid; /* zero for a label, which the service's nexthop pushes */
	__u32 slot; /* of its policy */
};

/* A list whose last entry lacks the service SID. */
struct srpcc_stem {
	struct srpcc_prefix room; /* the SIDs that fit into its last container */
	__u32 block; /* the bits of those that the container has already */
	__u32 used; /* the bit of the container at which the rest of them goes */
	struct srpcc_list packed; /* for those SIDs */
	struct srpcc_list extended; /* for all others, with a last entry of zeros */
};

/* The value in "stems", under the key that the list has in "counters". */
struct srpcc_stems {
	struct srpcc_prefix replacing; /* the SIDs that take the place of its last segment */
	struct srpcc_stem whole;
	struct srpcc_stem shortened; /* for those SIDs */
};

#endif
