// SPDX-License-Identifier: GPL-2.0
#include "dataplane/resource/connected.h"

#include <stdlib.h>

#include "lib/digest.h"

struct connected_network {
	struct prefix prefix;
	uint32_t table;
};

struct survey {
	struct connected *connected;
	struct links *links;
};

static int compare(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct connected_network));
}

static void note(void *arg, const struct link *link, struct addr addr, uint32_t len)
{
	const struct survey *survey = arg;
	const struct link *master =
		link->master ? link_by_index(survey->links, link->master) : NULL;
	const uint32_t vrf_table = master ? master->vrf_table : link->vrf_table;
	struct connected *c = survey->connected;
	struct connected_network *networks;

	if (!link->running)
		return;
	networks = reallocarray(c->networks, c->count + 1, sizeof(*networks));
	if (!networks)
		return;
	c->networks = networks;
	networks[c->count++] =
		(struct connected_network){ prefix_make(addr, len), vrf_table ?: RT_TABLE_MAIN };
}

static void read_networks(struct connected *c, struct links *links)
{
	c->count = 0;
	c->known = true;
	links_visit_networks(links, note, &(struct survey){ c, links });
	if (c->count)
		qsort(c->networks, c->count, sizeof(*c->networks), compare);
	c->digest = digest_add(DIGEST_INIT, c->networks, c->count * sizeof(*c->networks));
}

bool connected_has(struct connected *c, struct links *links, const struct prefix *prefix,
		   uint32_t table)
{
	const struct connected_network like = { *prefix, table };

	if (!c->known)
		read_networks(c, links);
	return c->count && bsearch(&like, c->networks, c->count, sizeof(like), compare);
}

bool connected_refresh(struct connected *c, struct links *links)
{
	const uint64_t before = c->digest;

	if (c->known)
		read_networks(c, links);
	return c->digest != before;
}

void connected_fini(struct connected *c)
{
	free(c->networks);
}
