/* SPDX-License-Identifier: GPL-2.0 */
/* Reading the agent's JSON listings, for the commands that run in the client. */
#ifndef COMMANDS_ROWS_H
#define COMMANDS_ROWS_H

#include <json-c/json.h>

/* These return the value of @key in @row, or NULL or 0 if it has none. */
#define row_get(row, key) json_object_object_get(row, key)
#define row_str(row, key) json_object_get_string(row_get(row, key))
#define row_number(row, key) json_object_get_double(row_get(row, key))

static inline struct json_object *nth_row(struct json_object *rows, size_t index)
{
	return rows ? json_object_array_get_idx(rows, index) : NULL;
}

#define for_each_row(rows, row) \
	for (size_t row##_at = 0; ((row) = nth_row(rows, row##_at)); row##_at++)

#endif
