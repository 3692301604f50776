// SPDX-License-Identifier: GPL-2.0
#include "policy/demand.h"

#include <stdlib.h>

#include "lib/log.h"

#define NAME_SIZE (24 + ADDR_STRLEN)
/* A configured path has its preference there. */
#define DISCRIMINATOR UINT32_MAX

static const char *name_of(const struct demand *demand, char *buf)
{
	snprintf(buf, NAME_SIZE, "on-demand-%u-%s", demand->key.color,
		 addr_str(&demand->key.endpoint));
	return buf;
}

static struct path *path_of(const struct model *m, const struct demand *demand)
{
	return demand->has_path ? path_find(m, name_of(demand, SCRATCH(NAME_SIZE))) : NULL;
}

static struct path_spec spec_of(const struct demand *demand, char *name)
{
	struct path_spec spec = *demand->template->spec;

	spec.key = demand->key;
	spec.id.discriminator = DISCRIMINATOR;
	spec.name = name_of(demand, name);
	spec.dynamic = spec.delegate = spec.on_demand = true;
	if (!spec.plane)
		spec.plane = demand->key.endpoint.family == AF_INET ? PLANE_MPLS : PLANE_SRV6;
	return spec;
}

static void set_has_path(struct model *m, struct demand *demand, bool has_path)
{
	struct coloring_observer *observer = m->coloring.observer;

	demand->has_path = has_path;
	demand->template->paths += has_path ? 1 : -1;
	if (observer)
		observer->demand(observer, demand, has_path);
}

static void make_path(struct model *m, struct demand *demand)
{
	const struct demand_template *template = demand->template;
	char name[NAME_SIZE];
	const struct path_spec spec = spec_of(demand, name);
	struct err why;

	if (template->paths >= template->limit)
		err_set(&why, ERR_LIMIT, "the template has reached its limit of %u paths",
			template->limit);
	else if (path_create(m, &spec, BY_OPERATOR, &why))
		set_has_path(m, demand, true);
	reason_set(&demand->reason, demand->has_path ? NULL : why.msg);
}

/* Takes @demand out of the model. Whoever still has a reference finds a new one at the review. */
static void retire(struct model *m, struct demand *demand)
{
	struct path *path = path_of(m, demand);

	if (path)
		path_delete(m, path);
	if (demand->has_path)
		set_has_path(m, demand, false);
	demand->template->demands--;
	demand->template = NULL;
	reason_set(&demand->reason, NULL);
	HASH_DEL(m->coloring.demands, demand);
	if (!demand->users)
		free(demand);
}

struct demand_template *template_find(const struct model *m, uint32_t color)
{
	struct demand_template *template;

	HASH_FIND(hh, m->coloring.templates, &color, sizeof(color), template);
	return template;
}

static void update_paths(struct model *m, const struct demand_template *template)
{
	const struct demand *demand;
	char name[NAME_SIZE];
	struct err err;

	for_each_hashed(demand, m->coloring.demands) {
		struct path *path = demand->template == template ? path_of(m, demand) : NULL;
		struct path_spec spec;

		if (!path)
			continue;
		spec = spec_of(demand, name);
		if (!path_update(m, path, &spec, BY_OPERATOR, &err))
			log_warn("path %s keeps its old template: %s", name, err.msg);
	}
}

bool template_set(struct model *m, const struct path_spec *spec, uint32_t limit, uint32_t linger,
		  struct err *err)
{
	struct demand_template *template = template_find(m, spec->key.color);
	struct path_spec *copy;

	if (!template && HASH_COUNT(m->coloring.templates) == MAX_TEMPLATES)
		return fail(err, ERR_LIMIT, "at most %d colours can have a template",
			    MAX_TEMPLATES);
	copy = spec_copy(spec);
	if (copy && !template) {
		template = calloc(1, sizeof(*template));
		if (template) {
			template->color = spec->key.color;
			HASH_ADD(hh, m->coloring.templates, color, sizeof(uint32_t), template);
		}
	}
	if (!copy || !template) {
		free(copy);
		return no_memory(err);
	}
	free(template->spec);
	template->spec = copy;
	template->limit = limit;
	template->linger = linger;
	update_paths(m, template);
	coloring_review(&m->coloring, REVIEW_ADVERTS);
	return true;
}

void template_delete(struct model *m, struct demand_template *template)
{
	struct demand *demand, *next;

	HASH_ITER(hh, m->coloring.demands, demand, next)
		if (demand->template == template)
			retire(m, demand);
	HASH_DEL(m->coloring.templates, template);
	free(template->spec);
	free(template);
	coloring_review(&m->coloring, REVIEW_ADVERTS);
}

struct demand *demand_find(const struct model *m, const struct policy_key *key)
{
	struct demand *demand;

	HASH_FIND(hh, m->coloring.demands, key, sizeof(*key), demand);
	return demand;
}

static struct demand *create(struct model *m, const struct policy_key *key)
{
	struct demand_template *template = template_find(m, key->color);
	struct demand *demand;

	if (!template || HASH_COUNT(m->coloring.demands) == MAX_DEMANDS)
		return NULL;
	demand = calloc(1, sizeof(*demand));
	if (!demand)
		return NULL;
	demand->key = *key;
	demand->template = template;
	template->demands++;
	HASH_ADD(hh, m->coloring.demands, key, sizeof(*key), demand);
	make_path(m, demand);
	coloring_review(&m->coloring, 0);
	return demand;
}

struct demand *demand_get(struct model *m, const struct policy_key *key)
{
	struct demand *demand = demand_find(m, key) ?: create(m, key);

	if (demand)
		demand->users++;
	return demand;
}

void demand_put(struct model *m, struct demand *demand)
{
	if (!demand || --demand->users)
		return;
	if (!demand->template)
		free(demand);
	else if (!demand->has_path)
		retire(m, demand);
	else
		demand->idle_since_ms = monotonic_ms();
}

void demands_age(struct model *m, uint64_t now_ms)
{
	struct demand *demand, *next;

	HASH_ITER(hh, m->coloring.demands, demand, next)
		if (!demand->users &&
		    now_ms >= demand->idle_since_ms + demand->template->linger * 1000ULL)
			retire(m, demand);
	for_each_hashed(demand, m->coloring.demands)
		if (!demand->has_path && demand->template->paths < demand->template->limit)
			make_path(m, demand);
}
