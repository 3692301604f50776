// SPDX-License-Identifier: GPL-2.0
#include "policy/vpn.h"

#include <stdlib.h>

#define TABLE_LOCAL 255

/* Returns the index of @vpn, or of the first entry after it. */
static size_t place_of(const struct coloring *c, struct vpn vpn)
{
	size_t low = 0, high = c->nvpns;

	while (low < high) {
		const size_t middle = (low + high) / 2;
		const struct vpn *at = &c->vpns[middle];

		if (at->target < vpn.target || (at->target == vpn.target && at->table < vpn.table))
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

const struct vpn *vpns_of_target(const struct model *m, uint64_t target, size_t *count)
{
	const struct coloring *c = &m->coloring;
	const size_t first = place_of(c, (struct vpn){ target });

	*count = place_of(c, (struct vpn){ target + 1 }) - first;
	return *count ? &c->vpns[first] : NULL;
}

bool vpn_exists(const struct model *m, struct vpn vpn)
{
	const struct coloring *c = &m->coloring;
	const size_t at = place_of(c, vpn);

	return at < c->nvpns && c->vpns[at].target == vpn.target && c->vpns[at].table == vpn.table;
}

bool vpn_has_table(const struct model *m, uint32_t table)
{
	for (size_t i = 0; i < m->coloring.nvpns; i++)
		if (m->coloring.vpns[i].table == table)
			return true;
	return false;
}

bool vpn_set(struct model *m, struct vpn vpn, struct err *err)
{
	struct coloring *c = &m->coloring;
	const size_t at = place_of(c, vpn);
	struct vpn *vpns;

	if (vpn_exists(m, vpn))
		return true;
	if (vpn.table == TABLE_LOCAL)
		return invalid(err, "table \"%u\" is the kernel's, for local addresses", vpn.table);
	if (c->nvpns == MAX_VPNS)
		return fail(err, ERR_LIMIT, "at most %d route targets can be given tables",
			    MAX_VPNS);
	vpns = reallocarray(c->vpns, c->nvpns + 1, sizeof(*vpns));
	if (!vpns)
		return no_memory(err);
	memmove(&vpns[at + 1], &vpns[at], (c->nvpns++ - at) * sizeof(*vpns));
	vpns[at] = vpn;
	c->vpns = vpns;
	coloring_review(c, REVIEW_ADVERTS);
	return true;
}

void vpn_delete(struct model *m, struct vpn vpn)
{
	struct coloring *c = &m->coloring;
	const size_t at = place_of(c, vpn);

	memmove(&c->vpns[at], &c->vpns[at + 1], (--c->nvpns - at) * sizeof(vpn));
	if (!c->nvpns) {
		free(c->vpns);
		c->vpns = NULL;
	}
	coloring_review(c, REVIEW_ADVERTS);
}
