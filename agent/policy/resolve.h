/* SPDX-License-Identifier: GPL-2.0 */
/* Resolving segments as they were given into the SIDs on the wire, by way of the SR database. */
#ifndef POLICY_RESOLVE_H
#define POLICY_RESOLVE_H

#include "policy/spec.h"
#include "policy/srdb.h"
#include "sr/csid.h"

struct resolved {
	uint32_t count;
	/* SRv6 SIDs or labels. The first stays an index where its label depends on the next hop. */
	struct sid sids[MAX_LIST_SEGMENTS + 1]; /* with room for a service SID */
	struct seglist list; /* the segments behind @sids; for a chain, the expanded ones */
	struct segment buf[MAX_LIST_SEGMENTS];
	/* The rest is for SRv6. */
	struct known_sid known[MAX_LIST_SEGMENTS]; /* one for each segment of @list */
	struct wire_list wire;
	bool needs_service; /* its last segment does not decapsulate */
};

/*
 * Resolves list @i, and checks it as in RFC 9256 section 5.1, except for a route to the
 * first SID.
 */
bool resolve_list(struct model *m, const struct path_spec *spec, uint32_t i, struct resolved *out,
		  struct err *err);
/* Finds the label of @index for the router that will read it (RFC 8660 section 2.4). */
bool resolve_index(const struct srdb_entry *reader, uint32_t index, uint32_t *label,
		   struct err *err);

/* False if @list is too deep however well it may be compressed. */
bool resolve_check_depth(const struct model *m, const struct seglist *list, struct err *err);
/* Whether @sid may be in a list with @psid. */
bool resolve_check_psid(const struct sid *sid, const struct sid *psid, struct err *err);
/*
 * Gives the @label that @reader expects for the prefix SID of @target (RFC 8660 section 2.10.1).
 * @count is 1, or 0 if it expects none.
 */
bool resolve_prefix_sid(const struct srdb *db, const struct srdb_entry *target,
			const struct srdb_entry *reader, uint32_t *label, uint32_t *count,
			struct err *err);

#endif
