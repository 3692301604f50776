// SPDX-License-Identifier: GPL-2.0
/* Reads an SRv6 SID of "show isis database detail json" (RFC 9352). */
#include "igp/reader.h"
#include "sr/csid.h"

/* FRR names a behaviour as in "uN" or "End.X PSP/USD". Returns 0 for any that it does not. */
static uint16_t behavior_named(const char *name)
{
	static const struct {
		const char *name;
		enum behavior plain;
		unsigned int flavors;
	} bases[] = {
		{ "End", BEHAVIOR_END },
		{ "End.X", BEHAVIOR_END_X },
		{ "uN", BEHAVIOR_END, FLAVOR_NEXT_CSID },
		{ "uA", BEHAVIOR_END_X, FLAVOR_NEXT_CSID },
	};
	const size_t len = strcspn(name, " ");
	unsigned int flavors = 0;

	for (size_t i = 0; flavor_words[i]; i++)
		if (strcasestr(name + len, flavor_words[i]))
			flavors |= BIT(i);
	for (size_t i = 0; i < ARRAY_SIZE(bases); i++)
		if (strlen(bases[i].name) == len && !strncmp(name, bases[i].name, len))
			return behavior_with(bases[i].plain, bases[i].flavors | flavors);
	return 0;
}

/*
 * FRR gives every SID the lengths of its locator's format, with no argument. A uSID's argument
 * is all the rest (RFC 9800 section 4.1), and its uN is the bare locator, with no function.
 */
static struct sid_structure read_structure(const struct json_object *lengths,
					   const struct srdb_spec *spec)
{
	const uint32_t block = frr_number(lengths, "locBlockLen");
	const uint32_t node = frr_number(lengths, "locNodeLen");
	const struct prefix locator = { addr_make(AF_INET6, &spec->srv6.addr), block + node };
	uint32_t function = frr_number(lengths, "funcLen"),
		 argument = frr_number(lengths, "argLen");

	if (!block || block + node + function + argument > SID_BITS)
		return (struct sid_structure){ 0 };
	if (behavior_has_next_csid(spec->behavior)) {
		if (behavior_is_end(spec->behavior) && !prefix_has_host_bits(&locator))
			function = 0;
		argument = SID_BITS - block - node - function;
	}
	return (struct sid_structure){ block, node, function, argument };
}

bool frr_read_srv6_sid(const struct json_object *object, struct srdb_spec *spec)
{
	const bool is_end = frr_field(object, "sidValue");
	const struct addr sid = frr_address(object, is_end ? "sidValue" : "sid");
	struct json_object *name = frr_field(object, is_end ? "endpointBehavior" : "behavior");
	const struct json_object *holder = frr_field(object, "subsubtlvs") ?: object;

	if (sid.family != AF_INET6 || !in6_is_routable(&sid.v6))
		return false;
	spec->srv6 = sid_from_in6(&sid.v6);
	spec->behavior = behavior_named(json_object_get_string(name) ?: "");
	spec->structure = read_structure(frr_field(holder, "srv6SidStructure"), spec);
	return true;
}
