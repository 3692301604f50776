// SPDX-License-Identifier: GPL-2.0
/* Reads "show isis mpls-te database json", which is for FRR before 10.1. */
#include "igp/reader.h"

#include "lib/text.h"

/* RFC 8667 sections 2.1.1 and 2.2.1 */
#define ISIS_PREFIX_NO_PHP 0x20
#define ISIS_PREFIX_EXPLICIT_NULL 0x10
#define ISIS_PREFIX_VALUE 0x08
#define ISIS_ADJACENCY_IPV6 0x80
#define ISIS_ADJACENCY_VALUE 0x20

static uint32_t flags(const struct json_object *object)
{
	const char *text = json_object_get_string(frr_field(object, "flags"));
	uint32_t value;

	if (!text || !parse_u32(text, 0, UINT8_MAX, &value))
		return 0;
	return value;
}

/*
 * Returns the router whose vertex ID is under @key in @object, or NULL. @indexes is a JSON
 * object that serves as a map from vertex ID to index in @routers.
 */
static struct srdb_spec *isis_router(struct frr_entries *routers, const struct json_object *indexes,
				     const struct json_object *object, const char *key)
{
	const char *id = json_object_get_string(frr_field(object, key));
	const struct json_object *place = id ? frr_field(indexes, id) : NULL;

	return place && !routers->failed ? &routers->specs[json_object_get_int64(place)] : NULL;
}

static struct addr id_of(const struct srdb_spec *router)
{
	if (!router)
		return (struct addr){ 0 };
	return addr_make(nai_family(router->nai.type), router->nai.local);
}

static void read_isis_vertex(struct json_object *vertex, struct json_object *indexes,
			     struct frr_entries *routers)
{
	const struct json_object *sr = frr_field(vertex, "segment-routing");
	const char *key = json_object_get_string(frr_field(vertex, "vertex-id"));
	struct addr id = frr_address(vertex, "router-id");
	struct srdb_spec router;

	if (!id.family)
		id = frr_address(vertex, "router-id-v6");
	if (!id.family || !key)
		return;
	json_object_object_add(indexes, key, json_object_new_uint64(routers->count));
	router = (struct srdb_spec){
		.nai = nai_of_node(&id),
		.srgb = frr_range(sr, "srgb-lower", "srgb-size"),
		.srlb = frr_range(sr, "srlb-lower", "srlb-size"),
	};
	frr_add(routers, &router);
}

static void read_isis_subnet(const struct json_object *subnet, struct srdb_spec *router,
			     struct frr_entries *out)
{
	const struct json_object *sr = frr_field(subnet, "segment-routing");
	const struct addr addr = frr_address(subnet, "subnet-id"), id = id_of(router);
	enum penultimate penultimate = PENULTIMATE_POP;

	if (!sr || !router || frr_number(sr, "algo") || flags(sr) & ISIS_PREFIX_VALUE)
		return;
	if (flags(sr) & ISIS_PREFIX_NO_PHP)
		penultimate = flags(sr) & ISIS_PREFIX_EXPLICIT_NULL ? PENULTIMATE_EXPLICIT_NULL :
								      PENULTIMATE_KEEP;
	frr_add_prefix(out, router, &id, &addr, frr_number(sr, "pref-sid"), penultimate);
}

static void read_isis_edge(const struct json_object *edge, const struct srdb_spec *near,
			   const struct srdb_spec *far, struct frr_entries *out)
{
	const struct json_object *link = frr_field(edge, "edge-attributes"), *sr;
	struct srdb_spec ipv4 = { .router = id_of(near), .neighbor = id_of(far) }, ipv6 = ipv4;

	for_each_element(sr, edge, "segment-routing") {
		struct sid *sid = flags(sr) & ISIS_ADJACENCY_IPV6 ? &ipv6.mpls : &ipv4.mpls;

		if (sid->kind)
			continue;
		if (flags(sr) & ISIS_ADJACENCY_VALUE)
			*sid = sid_from_label(frr_number(sr, "adj-sid"));
		else
			*sid = sid_from_index(frr_number(sr, "adj-sid"));
	}
	frr_add_adjacency(out, ipv4, frr_address(link, "local-address"),
			  frr_address(link, "remote-address"));
	frr_add_adjacency(out, ipv6, frr_address(link, "local-address-v6"),
			  frr_address(link, "remote-address-v6"));
}

void frr_read_isis_te(const struct json_object *ted, struct frr_entries *out)
{
	struct json_object *indexes = json_object_new_object(), *item;
	struct frr_entries routers = { .failed = !indexes };

	if (indexes) {
		for_each_element(item, ted, "vertices")
			read_isis_vertex(item, indexes, &routers);
	}
	for_each_element(item, ted, "subnets")
		read_isis_subnet(item, isis_router(&routers, indexes, item, "vertex-id"), out);
	for (size_t i = 0; i < routers.count; i++)
		frr_add(out, &routers.specs[i]);
	for_each_element(item, ted, "edges")
		read_isis_edge(item, isis_router(&routers, indexes, item, "local-vertex-id"),
			       isis_router(&routers, indexes, item, "remote-vertex-id"), out);
	out->failed |= routers.failed;
	free(routers.specs);
	json_object_put(indexes);
}
