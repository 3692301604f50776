/* SPDX-License-Identifier: GPL-2.0 */
/* Compressing a list of SRv6 SIDs into NEXT-CSID containers (RFC 9800 section 6). */
#ifndef SR_CSID_H
#define SR_CSID_H

#include "sr/segment.h"

#define SID_BITS 128
#define USUAL_BLOCK 32 /* section 4.1 */
#define USUAL_CSID 16

/* A SID, and what is known of it. */
struct known_sid {
	struct in6_addr addr;
	uint16_t behavior;
	struct sid_structure structure;
};

/* A list as it goes on the wire: each entry is a container or a plain SID. */
struct wire_list {
	uint32_t count;
	uint8_t block; /* the bits of the last entry's block, or 0 if that takes no more */
	uint8_t used; /* the bits of the last entry that are taken */
	bool begins_compressed;
	bool pops_srh; /* PSP takes the SRH off on the way to the last entry */
	bool ends_with_psp; /* it would, if one more entry followed */
	struct in6_addr entries[MAX_LIST_SEGMENTS + 1];
};

/* Whether @sid may begin a container, or go on one (section 6.2). */
bool csid_is_compressible(const struct known_sid *sid);
/* Returns the destinations that are @sid, whatever follows it in a container. */
struct prefix csid_prefix(const struct known_sid *sid);
/* Returns the locator of @sid, or just @sid if its structure is unknown. */
struct prefix csid_locator(const struct known_sid *sid);

/* Makes @out of the @count @sids. Without @compress, each gets an entry. */
void csid_pack(const struct known_sid *sids, uint32_t count, bool compress, struct wire_list *out);
/*
 * Whether the last entry of @list has room for all of @sid that is not zero. Shifting then
 * yields exactly @sid, so a SID that ends a list needs no structure (section 4.1).
 */
bool csid_has_room(const struct wire_list *list, const struct in6_addr *sid);
/* Ends @list with @sid, in its last entry if that has room. */
void csid_append(struct wire_list *list, const struct in6_addr *sid);

#endif
