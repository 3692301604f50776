/* SPDX-License-Identifier: GPL-2.0 */
/* The readers of FRR's databases, and what they share. JSON of another shape reads as empty. */
#ifndef IGP_READER_H
#define IGP_READER_H

#include <json-c/json.h>

#include "igp/frr.h"

/* Each takes the value of the answer's top key, which has the name of its argument. */
void frr_read_ospf(const struct json_object *sr_nodes, struct frr_entries *out);
void frr_read_isis_te(const struct json_object *ted, struct frr_entries *out);
void frr_read_isis(const struct json_object *areas, struct frr_entries *out);

/* Fills in the SID, behaviour and structure of @spec from an End or End.X SID. False if it is none. */
bool frr_read_srv6_sid(const struct json_object *object, struct srdb_spec *spec);

struct json_object *frr_field(const struct json_object *object, const char *key);
/* Returns element @i of @array, or NULL if it is past the end. An object is its only element. */
struct json_object *frr_element(const struct json_object *array, size_t i);
/* Returns the number under @key, or 0 if it does not fit a label. */
uint32_t frr_number(const struct json_object *object, const char *key);
/* Returns the address, or the prefix's address, under @key. Its family is AF_UNSPEC if none. */
struct addr frr_address(const struct json_object *object, const char *key);
struct label_range frr_range(const struct json_object *object, const char *first, const char *size);

/* Visits the elements of the array under @key in @object. */
#define for_each_element(item, object, key)                                                   \
	for (size_t item##_at = 0; ((item) = frr_element(frr_field(object, key), item##_at)); \
	     item##_at++)

void frr_add(struct frr_entries *out, const struct srdb_spec *spec);
/* Records a prefix SID: in @router if @addr is the router's ID, or else in a new entry. */
void frr_add_prefix(struct frr_entries *out, struct srdb_spec *router, const struct addr *id,
		    const struct addr *addr, uint32_t index, enum penultimate penultimate);
void frr_add_adjacency(struct frr_entries *out, struct srdb_spec spec, struct addr local,
		       struct addr remote);

#endif
