/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Bidirectional paths that a PCE associates (RFC 9059): one that starts here
 * and one that ends here, whose Path Segment then has the first as its way back.
 */
#ifndef POLICY_PAIR_H
#define POLICY_PAIR_H

#include "policy/path.h"

struct pair_key {
	struct addr source;
	uint32_t id;
};

struct pair {
	struct pair_key key;
	unsigned int users;
	struct path *head;
	struct path *tail;
	struct local_sid *bound;
	UT_hash_handle hh;
};

/*
 * Takes a reference to the pair that @spec names, or returns NULL if @spec does not suit
 * the pair's other path. @self is the path that is being edited, or NULL for a new one.
 */
struct pair *pair_get(struct model *m, const struct path *self, const struct path_spec *spec,
		      struct err *err);
void pair_put(struct model *m, struct pair *pair);
/* Moves @path from one pair to another, once an edit has succeeded. Either pair may be NULL. */
void pair_move(struct model *m, struct path *path, struct pair *from, struct pair *to);

#endif
