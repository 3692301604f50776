/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The vocabulary of Segment Routing: the value types that the PCEP codec, the model and the
 * CLI all use, so that nothing is converted between them. The folder has their parsers and
 * formatters too. It keeps no state, and depends only on lib/.
 *
 * A struct sid is an SRv6 SID, an MPLS label or an index. A struct nai names a node or an
 * adjacency. A struct segment has a SID, a NAI or both, and a struct seglist is a list of
 * segments on one data plane. A seglist does not own its segments: whoever fills it in
 * provides their storage.
 *
 * csid.h compresses a list of SRv6 SIDs, and color.h has what steers a BGP route.
 *
 * The other headers describe the rest of a path: chain.h its service functions, protection.h
 * the ingress that it backs up, constraints.h what its computation must satisfy, and match.h
 * the packets that are steered into it. codepoint.h has the numbers that the drafts leave
 * unassigned, and error.h the reasons for refusing a path.
 */
#ifndef SR_SEGMENT_H
#define SR_SEGMENT_H

#include "lib/addr.h"
#include "lib/out.h"
#include "sr/behavior.h"

#define MAX_PATH_LISTS 8
#define MAX_LIST_SEGMENTS 32 /* the most that a list can hold; the node's MSD is lower */

#define LABEL_IPV4_NULL 0
#define LABEL_IPV6_NULL 2
#define LABEL_IMPLICIT_NULL 3
#define LABEL_MIN_UNRESERVED 16
#define LABEL_MAX 0xfffff
#define LABEL_SIZE 4

enum plane {
	PLANE_NONE, /* an empty list */
	PLANE_SRV6,
	PLANE_MPLS,
	PLANE_OTHER, /* a route that is not Segment Routing */
};

enum sid_kind {
	SID_NONE,
	SID_SRV6,
	SID_LABEL,
	SID_INDEX,
};

/* Unused octets are zero, so that a SID can be compared and hashed whole. */
struct sid {
	enum sid_kind kind;
	union {
		struct in6_addr addr;
		uint32_t value;
	};
};

/* Node or Adjacency Identifier, numbered as in RFC 8664 section 4.3.1. */
enum nai_type {
	NAI_NONE,
	NAI_IPV4_NODE,
	NAI_IPV6_NODE,
	NAI_IPV4_ADJACENCY,
	NAI_IPV6_ADJACENCY,
	NAI_UNNUMBERED,
	NAI_LINK_LOCAL,
	NAI_MAX,
	NAI_FUNCTION, /* only in a chain: a service function, with its ID in local_id */
};

/* Unused octets are zero, so that a NAI can be compared and hashed whole. */
struct nai {
	enum nai_type type;
	uint8_t local[16];
	uint8_t remote[16];
	uint32_t local_id;
	uint32_t remote_id;
};

/* The lengths in bits of the parts of an SRv6 SID (RFC 8986 section 3.1). All zero if unknown. */
struct sid_structure {
	uint8_t block, node, function, argument;
};

struct segment {
	struct sid sid;
	struct nai nai;
	uint16_t behavior;
	struct sid_structure structure;
	bool has_structure : 1;
	bool loose : 1;
	bool verify : 1;
};

struct seglist {
	enum plane plane;
	uint32_t id;
	uint32_t weight;
	uint32_t count;
	struct sid psid;
	const struct segment *segs; /* in travel order */
};

/* RFC 9256 section 2.3 */
enum origin {
	ORIGIN_PCEP = 10,
	ORIGIN_CONFIG = 30,
};

/* What tells the candidate paths of one policy apart (RFC 9256 section 2.6). */
struct cpath_id {
	uint32_t origin; /* enum origin, or any other that a PCE names */
	uint32_t asn;
	struct in6_addr node; /* IPv4 in the last four octets */
	uint32_t discriminator;
};

static inline struct sid sid_from_label(uint32_t label)
{
	struct sid sid = { .kind = SID_LABEL };

	sid.value = label;
	return sid;
}

static inline struct sid sid_from_index(uint32_t index)
{
	struct sid sid = sid_from_label(index);

	sid.kind = SID_INDEX;
	return sid;
}

static inline struct sid sid_from_in6(const struct in6_addr *addr)
{
	return (struct sid){ .kind = SID_SRV6, .addr = *addr };
}

static inline bool sid_equal(const struct sid *a, const struct sid *b)
{
	return a->kind == b->kind && !memcmp(&a->addr, &b->addr, sizeof(a->addr));
}

/* Whether @sid is present but zero. As a Path Segment in PCEP, that asks for any value. */
static inline bool sid_is_zero(const struct sid *sid)
{
	return sid->kind && IN6_IS_ADDR_UNSPECIFIED(&sid->addr);
}

static inline struct sid sid_zero(enum plane plane)
{
	return (struct sid){ .kind = plane == PLANE_MPLS ? SID_LABEL : SID_SRV6 };
}

static inline enum plane sid_plane(const struct sid *sid)
{
	if (sid->kind == SID_NONE)
		return PLANE_NONE;
	return sid->kind == SID_SRV6 ? PLANE_SRV6 : PLANE_MPLS;
}

static inline struct segment segment_of_function(uint32_t id)
{
	return (struct segment){ .nai = { NAI_FUNCTION, .local_id = id },
				 .behavior = BEHAVIOR_UNKNOWN };
}

struct cpath_id cpath_id_of(enum origin origin, const struct addr *node, uint32_t discriminator);
const char *plane_name(enum plane plane);
struct nai nai_of_node(const struct addr *addr);
uint32_t nai_family(enum nai_type type);
bool nai_is_adjacency(enum nai_type type);
bool nai_has_ids(enum nai_type type);
/* Whether @a and @b have the same segments and Path Segment. Weights are not compared. */
bool seglist_equal(const struct seglist *a, const struct seglist *b);

/* Parses an IPv6 address or a label. */
bool sid_parse(const char *text, struct sid *sid);
/* Parses ADDR, ADDR-ADDR or ADDR%ID-ADDR%ID. */
bool nai_parse(const char *text, struct nai *nai);
/* Parses [SID | index=N][@NAI]. */
bool segment_parse(const char *text, enum plane plane, struct segment *seg);

#define SEGMENT_STRLEN 192

const char *sid_format(const struct sid *sid, char *buf);
const char *nai_format(const struct nai *nai, char *buf);
const char *segment_format(const struct segment *seg, char *buf);

#define sid_str(sid) sid_format(sid, SCRATCH(SEGMENT_STRLEN))
#define nai_str(nai) nai_format(nai, SCRATCH(SEGMENT_STRLEN))
#define segment_str(seg) segment_format(seg, SCRATCH(SEGMENT_STRLEN))

/* Prints @sid. In JSON a label is a number, and any other SID is a string. */
void out_sid(struct out *o, const char *key, const struct sid *sid);
/* Prints the SIDs of @list, or the NAI of a segment that has none. NULL is an empty list. */
void out_segments(struct out *o, const char *key, const struct seglist *list);

#endif
