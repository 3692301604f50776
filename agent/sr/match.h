/* SPDX-License-Identifier: GPL-2.0 */
/* What selects packets besides their destination. Unused octets are zero, as in any key. */
#ifndef SR_MATCH_H
#define SR_MATCH_H

#include <net/if.h>

#include "lib/out.h"

/* An interface of this node, given by its name, its index or one of its addresses. */
struct iface_ref {
	char name[IF_NAMESIZE];
	uint32_t ifindex;
	struct addr addr;
};

struct port_range {
	uint16_t first; /* 0 for any */
	uint16_t last;
};

struct match {
	struct iface_ref iif;
	uint32_t mark;
	uint32_t mark_mask; /* 0 for any */
	struct prefix source;
	struct port_range dport;
	struct port_range sport;
	uint16_t protocol;
	uint8_t has_dscp;
	uint8_t dscp;
};

static inline bool iface_ref_is_set(const struct iface_ref *ref)
{
	return ref->name[0] || ref->ifindex || ref->addr.family;
}

bool is_device_name(const char *text);
/* Parses DEV, ADDR or index=N. */
bool iface_ref_parse(const char *text, struct iface_ref *ref);
const char *iface_ref_format(const struct iface_ref *ref, char *buf);
#define iface_ref_str(ref) iface_ref_format(ref, SCRATCH(ADDR_STRLEN))

/* Parses an IP protocol number, or the name of a common protocol. */
bool protocol_parse(const char *text, uint32_t *protocol);

#define MATCH_WORDS 7
#define MATCH_STRLEN ADDR_STRLEN

/*
 * These return the keyword and the value of selector @i, which is below MATCH_WORDS, as a
 * command gives them. The value is NULL if @match does not use the selector.
 */
const char *match_keyword(size_t i);
const char *match_format(const struct match *match, size_t i, char *buf);
bool match_is_empty(const struct match *match);
/* Returns a negative number if the rule for @a is tried before that for @b. */
int match_compare(const struct match *a, const struct match *b);
void out_match(struct out *o, const struct match *match);

#endif
