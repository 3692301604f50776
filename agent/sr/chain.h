/* SPDX-License-Identifier: GPL-2.0 */
/* A service function chain, as it is asked for (draft-xu-pce-sr-sfc-05). */
#ifndef SR_CHAIN_H
#define SR_CHAIN_H

#include "sr/segment.h"

#define MAX_CHAIN_FUNCTIONS 16

/* The forms of a chain, in the order of their setup types. */
enum chain_form {
	FORM_SFP,
	FORM_COMPACT,
	FORM_SR,
	FORM_COMPACT_SR,
	FORMS,
};

struct functions {
	uint32_t count;
	uint32_t ids[MAX_CHAIN_FUNCTIONS];
};

struct chain {
	enum chain_form form;
	struct functions functions;
};

extern const char *const form_words[];

/* Whether a route of @form lists only the forwarders, and not the functions. */
static inline bool form_is_compact(enum chain_form form)
{
	return form == FORM_COMPACT || form == FORM_COMPACT_SR;
}

static inline bool form_has_sids(enum chain_form form)
{
	return form >= FORM_SR;
}

/* Returns the functions of @wanted that @list does not visit in the wanted order. */
struct functions functions_left_out(const struct functions *wanted, const struct seglist *list);
/* Returns the functions that @list names. */
struct functions functions_of(const struct seglist *list);

#define FUNCTIONS_STRLEN (11 * MAX_CHAIN_FUNCTIONS)

/* Writes the function IDs to @buf, separated by commas. */
const char *functions_format(const struct functions *functions, char *buf);
#define functions_str(functions) functions_format(functions, SCRATCH(FUNCTIONS_STRLEN))
void out_functions(struct out *o, const char *key, const struct functions *functions);

#endif
