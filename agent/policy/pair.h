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

/* The pair that @spec names, if @self, which is NULL for a new path, may be in it so. */
struct pair *pair_get(struct model *m, const struct path *self, const struct path_spec *spec,
		      struct err *err);
void pair_put(struct model *m, struct pair *pair);
/* Once an edit stands: @path leaves @from and enters @to. Each may be NULL. */
void pair_move(struct model *m, struct path *path, struct pair *from, struct pair *to);

#endif
