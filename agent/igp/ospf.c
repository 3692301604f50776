// SPDX-License-Identifier: GPL-2.0
/* Reads "show ip ospf database segment-routing json". */
#include "igp/reader.h"

/*
 * ospfd does not show a prefix SID's flags. Where they matter, on the last hop, its outgoing
 * label reveals them.
 */
static enum penultimate ospf_penultimate(const struct json_object *node,
					 const struct json_object *prefix)
{
	const struct json_object *route, *link;

	for_each_element(route, prefix, "prefixRoute") {
		const struct addr nexthop = frr_address(route, "nexthop");
		const uint32_t label = frr_number(route, "outputLabel");

		for_each_element(link, node, "extendedLink") {
			const struct addr own = frr_address(link, "prefix");

			if (addr_equal(&own, &nexthop) && label != LABEL_IMPLICIT_NULL)
				return label ? PENULTIMATE_KEEP : PENULTIMATE_EXPLICIT_NULL;
		}
	}
	return PENULTIMATE_POP;
}

static void read_ospf_node(const struct json_object *node, struct frr_entries *out)
{
	const struct addr id = frr_address(node, "routerID");
	const struct json_object *item;
	struct srdb_spec router = {
		.nai = nai_of_node(&id),
		.srgb = frr_range(node, "srgbLabel", "srgbSize"),
		.srlb = frr_range(node, "srlbLabel", "srlbSize"),
	};

	if (!id.family)
		return;
	for_each_element(item, node, "extendedPrefix") {
		const struct addr addr = frr_address(item, "prefix");

		frr_add_prefix(out, &router, &id, &addr, frr_number(item, "sid"),
			       ospf_penultimate(node, item));
	}
	frr_add(out, &router);
	for_each_element(item, node, "extendedLink") {
		struct srdb_spec link = { .router = id };

		if (frr_number(item, "sid") >= LABEL_MIN_UNRESERVED)
			link.mpls = sid_from_label(frr_number(item, "sid"));
		frr_add_adjacency(out, link, frr_address(item, "prefix"),
				  frr_address(item, "nexthop"));
	}
}

void frr_read_ospf(const struct json_object *sr_nodes, struct frr_entries *out)
{
	for (size_t i = 0; frr_element(sr_nodes, i); i++)
		read_ospf_node(frr_element(sr_nodes, i), out);
}
