// SPDX-License-Identifier: GPL-2.0
#include "igp/frr.h"

#include <json-c/json.h>

#include "lib/text.h"

/* RFC 8667 sections 2.1.1 and 2.2.1 */
#define ISIS_PREFIX_NO_PHP 0x20
#define ISIS_PREFIX_EXPLICIT_NULL 0x10
#define ISIS_PREFIX_VALUE 0x08
#define ISIS_ADJACENCY_IPV6 0x80
#define ISIS_ADJACENCY_VALUE 0x20

static struct json_object *field(const struct json_object *object, const char *key)
{
	return json_object_object_get(object, key);
}

/* Returns element @i of @array, or NULL if it is past the end or @array is not an array. */
static struct json_object *element(const struct json_object *array, size_t i)
{
	if (!json_object_is_type(array, json_type_array))
		return NULL;
	return json_object_array_get_idx(array, i);
}

static uint32_t number(const struct json_object *object, const char *key)
{
	const int64_t value = json_object_get_int64(field(object, key));

	return value >= 0 && value <= LABEL_MAX ? value : 0;
}

static uint32_t flags(const struct json_object *object)
{
	const char *text = json_object_get_string(field(object, "flags"));
	uint32_t value;

	if (!text || !parse_u32(text, 0, UINT8_MAX, &value))
		return 0;
	return value;
}

/* Returns the address, or the prefix's address, under @key. Its family is AF_UNSPEC if none. */
static struct addr address(const struct json_object *object, const char *key)
{
	struct prefix prefix;

	if (!prefix_parse(json_object_get_string(field(object, key)) ?: "", &prefix))
		return (struct addr){ 0 };
	return prefix.addr;
}

static struct label_range range(const struct json_object *object, const char *first,
				const char *size)
{
	const uint32_t from = number(object, first), count = number(object, size);

	if (from < LABEL_MIN_UNRESERVED || !count || from + count - 1 > LABEL_MAX)
		return (struct label_range){ 0 };
	return (struct label_range){ from, from + count - 1 };
}

static void add(struct frr_entries *out, const struct srdb_spec *spec)
{
	if (out->count == out->capacity) {
		const size_t capacity = 2 * out->capacity + 64;
		struct srdb_spec *specs = reallocarray(out->specs, capacity, sizeof(*specs));

		out->failed |= !specs;
		if (!specs)
			return;
		out->specs = specs;
		out->capacity = capacity;
	}
	out->specs[out->count++] = *spec;
}

/* Records a prefix SID: in @router if @addr is the router's ID, or else in a new entry. */
static void add_prefix(struct frr_entries *out, struct srdb_spec *router, const struct addr *id,
		       const struct addr *addr, uint32_t index, enum penultimate penultimate)
{
	struct srdb_spec other = { .nai = nai_of_node(addr), .router = *id };
	struct srdb_spec *spec = addr_equal(addr, id) ? router : &other;

	spec->mpls = sid_from_index(index);
	spec->penultimate = penultimate;
	if (spec == &other && addr->family)
		add(out, spec);
}

static void add_adjacency(struct frr_entries *out, struct srdb_spec spec, struct addr local,
			  struct addr remote)
{
	if (!local.family || local.family != remote.family)
		return;
	spec.nai.type = local.family == AF_INET ? NAI_IPV4_ADJACENCY : NAI_IPV6_ADJACENCY;
	memcpy(spec.nai.local, local.bytes, sizeof(spec.nai.local));
	memcpy(spec.nai.remote, remote.bytes, sizeof(spec.nai.remote));
	add(out, &spec);
}

/*
 * ospfd does not show a prefix SID's flags. Where they matter, on the last hop, its outgoing
 * label reveals them.
 */
static enum penultimate ospf_penultimate(const struct json_object *node,
					 const struct json_object *prefix)
{
	const struct json_object *route, *link;

	for (size_t i = 0; (route = element(field(prefix, "prefixRoute"), i)); i++) {
		const struct addr nexthop = address(route, "nexthop");
		const uint32_t label = number(route, "outputLabel");

		for (size_t n = 0; (link = element(field(node, "extendedLink"), n)); n++) {
			const struct addr own = address(link, "prefix");

			if (addr_equal(&own, &nexthop) && label != LABEL_IMPLICIT_NULL)
				return label ? PENULTIMATE_KEEP : PENULTIMATE_EXPLICIT_NULL;
		}
	}
	return PENULTIMATE_POP;
}

static void read_ospf_node(const struct json_object *node, struct frr_entries *out)
{
	const struct addr id = address(node, "routerID");
	const struct json_object *item;
	struct srdb_spec router = {
		.nai = nai_of_node(&id),
		.srgb = range(node, "srgbLabel", "srgbSize"),
		.srlb = range(node, "srlbLabel", "srlbSize"),
	};

	if (!id.family)
		return;
	for (size_t i = 0; (item = element(field(node, "extendedPrefix"), i)); i++) {
		const struct addr addr = address(item, "prefix");

		add_prefix(out, &router, &id, &addr, number(item, "sid"),
			   ospf_penultimate(node, item));
	}
	add(out, &router);
	for (size_t i = 0; (item = element(field(node, "extendedLink"), i)); i++) {
		struct srdb_spec link = { .router = id };

		if (number(item, "sid") >= LABEL_MIN_UNRESERVED)
			link.mpls = sid_from_label(number(item, "sid"));
		add_adjacency(out, link, address(item, "prefix"), address(item, "nexthop"));
	}
}

/*
 * Returns the router whose vertex ID is under @key in @object, or NULL. @indexes is a JSON
 * object that serves as a map from vertex ID to index in @routers.
 */
static struct srdb_spec *isis_router(struct frr_entries *routers, const struct json_object *indexes,
				     const struct json_object *object, const char *key)
{
	const char *id = json_object_get_string(field(object, key));
	const struct json_object *place = id ? field(indexes, id) : NULL;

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
	const struct json_object *sr = field(vertex, "segment-routing");
	const char *key = json_object_get_string(field(vertex, "vertex-id"));
	struct addr id = address(vertex, "router-id");
	struct srdb_spec router;

	if (!id.family)
		id = address(vertex, "router-id-v6");
	if (!id.family || !key)
		return;
	json_object_object_add(indexes, key, json_object_new_uint64(routers->count));
	router = (struct srdb_spec){
		.nai = nai_of_node(&id),
		.srgb = range(sr, "srgb-lower", "srgb-size"),
		.srlb = range(sr, "srlb-lower", "srlb-size"),
	};
	add(routers, &router);
}

static void read_isis_subnet(const struct json_object *subnet, struct srdb_spec *router,
			     struct frr_entries *out)
{
	const struct json_object *sr = field(subnet, "segment-routing");
	const struct addr addr = address(subnet, "subnet-id"), id = id_of(router);
	enum penultimate penultimate = PENULTIMATE_POP;

	if (!sr || !router || number(sr, "algo") || flags(sr) & ISIS_PREFIX_VALUE)
		return;
	if (flags(sr) & ISIS_PREFIX_NO_PHP)
		penultimate = flags(sr) & ISIS_PREFIX_EXPLICIT_NULL ? PENULTIMATE_EXPLICIT_NULL :
								      PENULTIMATE_KEEP;
	add_prefix(out, router, &id, &addr, number(sr, "pref-sid"), penultimate);
}

static void read_isis_edge(const struct json_object *edge, const struct srdb_spec *near,
			   const struct srdb_spec *far, struct frr_entries *out)
{
	const struct json_object *link = field(edge, "edge-attributes"), *sr;
	struct srdb_spec ipv4 = { .router = id_of(near), .neighbor = id_of(far) }, ipv6 = ipv4;

	for (size_t i = 0; (sr = element(field(edge, "segment-routing"), i)); i++) {
		struct sid *sid = flags(sr) & ISIS_ADJACENCY_IPV6 ? &ipv6.mpls : &ipv4.mpls;

		if (sid->kind)
			continue;
		if (flags(sr) & ISIS_ADJACENCY_VALUE)
			*sid = sid_from_label(number(sr, "adj-sid"));
		else
			*sid = sid_from_index(number(sr, "adj-sid"));
	}
	add_adjacency(out, ipv4, address(link, "local-address"), address(link, "remote-address"));
	add_adjacency(out, ipv6, address(link, "local-address-v6"),
		      address(link, "remote-address-v6"));
}

static void read_isis(const struct json_object *ted, struct frr_entries *out)
{
	struct json_object *indexes = json_object_new_object(), *item;
	struct frr_entries routers = { .failed = !indexes };

	if (indexes) {
		for (size_t i = 0; (item = element(field(ted, "vertices"), i)); i++)
			read_isis_vertex(item, indexes, &routers);
	}
	for (size_t i = 0; (item = element(field(ted, "subnets"), i)); i++)
		read_isis_subnet(item, isis_router(&routers, indexes, item, "vertex-id"), out);
	for (size_t i = 0; i < routers.count; i++)
		add(out, &routers.specs[i]);
	for (size_t i = 0; (item = element(field(ted, "edges"), i)); i++)
		read_isis_edge(item, isis_router(&routers, indexes, item, "local-vertex-id"),
			       isis_router(&routers, indexes, item, "remote-vertex-id"), out);
	out->failed |= routers.failed;
	free(routers.specs);
	json_object_put(indexes);
}

bool frr_parse(enum igp igp, const char *text, struct frr_entries *out, struct err *err)
{
	struct json_object *root = json_tokener_parse(text);
	const struct json_object *top = field(root, igp == IGP_ISIS ? "ted" : "srNodes"), *node;

	if (igp == IGP_ISIS) {
		read_isis(top, out);
	} else {
		for (size_t i = 0; (node = element(top, i)); i++)
			read_ospf_node(node, out);
	}
	json_object_put(root);
	if (!top)
		return invalid(err, "FRR has no database; is %s on? It said: %.80s",
			       igp == IGP_ISIS ? "mpls-te" : "segment-routing", printable(text));
	if (out->failed)
		return no_memory(err);
	return true;
}
