/* SPDX-License-Identifier: GPL-2.0 */
/* On-demand paths (RFC 9256 section 8.5): a template for a colour, and a path for each next hop. */
#ifndef POLICY_DEMAND_H
#define POLICY_DEMAND_H

#include "policy/path.h"

#define MAX_TEMPLATES 4096
#define MAX_DEMANDS 65536
#define DEMAND_PREFERENCE 50 /* a path of the default preference wins */
#define DEMAND_DEFAULT_LIMIT 1024
#define DEMAND_DEFAULT_LINGER 30

struct demand_template {
	uint32_t color;
	struct path_spec *spec; /* without a plane, the endpoint's family decides */
	uint32_t limit;
	uint32_t linger; /* the seconds for which a path outlasts its last route */
	uint32_t paths;
	uint32_t demands;
	UT_hash_handle hh;
};

struct demand {
	struct policy_key key;
	struct demand_template *template; /* NULL once that has been deleted */
	uint32_t users;
	uint64_t idle_since_ms;
	bool has_path;
	char *reason; /* why it has none */
	UT_hash_handle hh;
};

struct demand_template *template_find(const struct model *m, uint32_t color);
/* Adds or changes the template of the colour of @spec, and changes its paths. */
bool template_set(struct model *m, const struct path_spec *spec, uint32_t limit, uint32_t linger,
		  struct err *err);
/* Deletes its paths too. */
void template_delete(struct model *m, struct demand_template *template);

struct demand *demand_find(const struct model *m, const struct policy_key *key);
/* Returns NULL if the colour has no template, or if there are too many demands. */
struct demand *demand_get(struct model *m, const struct policy_key *key);
/* @demand may be NULL. */
void demand_put(struct model *m, struct demand *demand);
/* Deletes the paths that have been idle for long enough, and makes those that had to wait. */
void demands_age(struct model *m, uint64_t now_ms);

#endif
