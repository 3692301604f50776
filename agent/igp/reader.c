// SPDX-License-Identifier: GPL-2.0
#include "igp/reader.h"

struct json_object *frr_field(const struct json_object *object, const char *key)
{
	return json_object_object_get(object, key);
}

struct json_object *frr_element(const struct json_object *array, size_t i)
{
	if (!json_object_is_type(array, json_type_array))
		return !i && json_object_is_type(array, json_type_object) ?
			       (struct json_object *)array :
			       NULL;
	return json_object_array_get_idx(array, i);
}

uint32_t frr_number(const struct json_object *object, const char *key)
{
	const int64_t value = json_object_get_int64(frr_field(object, key));

	return value >= 0 && value <= LABEL_MAX ? value : 0;
}

struct addr frr_address(const struct json_object *object, const char *key)
{
	struct prefix prefix;

	if (!prefix_parse(json_object_get_string(frr_field(object, key)) ?: "", &prefix))
		return (struct addr){ 0 };
	return prefix.addr;
}

struct label_range frr_range(const struct json_object *object, const char *first, const char *size)
{
	const uint32_t from = frr_number(object, first), count = frr_number(object, size);

	if (from < LABEL_MIN_UNRESERVED || !count || from + count - 1 > LABEL_MAX)
		return (struct label_range){ 0 };
	return (struct label_range){ from, from + count - 1 };
}

void frr_add(struct frr_entries *out, const struct srdb_spec *spec)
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

void frr_add_prefix(struct frr_entries *out, struct srdb_spec *router, const struct addr *id,
		    const struct addr *addr, uint32_t index, enum penultimate penultimate)
{
	struct srdb_spec other = { .nai = nai_of_node(addr), .router = *id };
	struct srdb_spec *spec = addr_equal(addr, id) ? router : &other;

	spec->mpls = sid_from_index(index);
	spec->penultimate = penultimate;
	if (spec == &other && addr->family)
		frr_add(out, spec);
}

void frr_add_adjacency(struct frr_entries *out, struct srdb_spec spec, struct addr local,
		       struct addr remote)
{
	if (!local.family || local.family != remote.family)
		return;
	spec.nai.type = local.family == AF_INET ? NAI_IPV4_ADJACENCY : NAI_IPV6_ADJACENCY;
	memcpy(spec.nai.local, local.bytes, sizeof(spec.nai.local));
	memcpy(spec.nai.remote, remote.bytes, sizeof(spec.nai.remote));
	frr_add(out, &spec);
}
