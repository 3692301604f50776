// SPDX-License-Identifier: GPL-2.0
/* Configuring candidate paths. */
#include "commands/objects.h"

#define DEFAULT_NAME_SIZE 96

static const char *default_name(const struct path_spec *spec, char *buf)
{
	snprintf(buf, DEFAULT_NAME_SIZE, "%u-%s-%u", spec->key.color, addr_str(&spec->key.endpoint),
		 spec->preference);
	return buf;
}

static struct path *find_configured(const struct model *m, const struct path_spec *spec)
{
	const struct policy *policy = policy_find(m, &spec->key);
	struct path *path = NULL;

	if (policy)
		DL_FOREACH(policy->paths, path)
			if (path->configured && path->configured->preference == spec->preference)
				break;
	return path;
}

bool check_spec_options(const struct cli_command *cmd, const struct path_spec *spec,
			struct err *err)
{
	if (spec->dynamic == !!spec->nlists)
		return invalid(err, spec->dynamic ?
					    "a \"dynamic\" path gets its segments from a PCE" :
					    "missing \"segs\", \"labels\" or \"dynamic\"");
	if (cli_get(cmd, "plane") && !spec->dynamic)
		return invalid(err, "\"plane\" is for a dynamic path");
	if (spec->constraints && !spec->dynamic && !spec->delegate)
		return invalid(err, "constraints need \"dynamic\" or \"delegate\"");
	if (spec->psid_mode && spec->nlists > 1)
		return invalid(err, "\"psid auto\" is for a path with one segment list");
	if (spec->secondary && spec->plane != PLANE_SRV6)
		return invalid(err, "\"secondary\" is for SRv6");
	for (uint32_t i = 0; spec->secondary && !spec->delegate && i < spec->nlists; i++)
		if (!spec->lists[i].psid.kind)
			return invalid(err, "a \"secondary\" path needs a \"psid\" for each list");
	if (spec->reduced && spec->plane != PLANE_SRV6)
		return invalid(err, "\"reduced\" is for SRv6");
	if (spec->enlp && spec->plane != PLANE_MPLS)
		return invalid(err, "\"explicit-null\" is for SR-MPLS");
	return true;
}

struct path_spec cli_path_spec(const struct cli_command *cmd, struct spec_buf *buf)
{
	const uint32_t preference = cli_number(cmd, "preference", DEFAULT_PREFERENCE);
	const struct cli_value *bsid = cli_get(cmd, "bsid");

	return (struct path_spec){
		.key = cli_policy_key(cmd),
		.id = { .origin = ORIGIN_CONFIG, .discriminator = preference },
		.name = cli_name_into(cmd, "name", buf->name),
		.preference = preference,
		.bsid_mode = !bsid	   ? SID_UNWANTED :
			     bsid->instead ? SID_AUTO :
					     SID_GIVEN,
		.bsid = bsid ? bsid->sid : (struct sid){ 0 },
		.enlp = cli_number(cmd, "explicit-null", ENLP_UNSET),
		.priority = cli_number(cmd, "priority", DEFAULT_PRIORITY),
		.probe = cli_get(cmd, "probe") ? PROBE_OFF + cli_number(cmd, "probe", 0) :
						 PROBE_AS_NODE,
		.reduced = cli_get(cmd, "reduced"),
		.secondary = cli_get(cmd, "secondary"),
		.constraints =
			constraints_from_command(cmd, &buf->constraints) ? &buf->constraints : NULL,
		.protection = cli_protection(cmd, &buf->protection),
	};
}

static bool edit(const struct ctl_request *req)
{
	const struct cli_command *cmd = req->cmd;
	struct spec_buf buf;
	struct path_spec spec = cli_path_spec(cmd, &buf);
	struct cli_lists lists;
	struct path *path;

	if (!cli_lists(cmd, &lists, req->err))
		return false;
	spec.drop_upon_invalid = cli_get(cmd, "drop-upon-invalid");
	spec.dynamic = cli_get(cmd, "dynamic");
	spec.delegate = cli_get(cmd, "delegate");
	/* Only the PCE that has the path can give it one. */
	if (lists.wants_psid) {
		spec.psid_mode = SID_AUTO;
		spec.delegate = true;
		lists.lists[0].psid = (struct sid){ 0 };
	}
	spec.nlists = lists.count;
	spec.plane = cli_plane(cmd, &lists, &spec.key.endpoint);
	spec.lists = lists.lists;
	if (!check_spec_options(cmd, &spec, req->err))
		return false;

	path = find_configured(model_of(req), &spec);
	if (path && cli_is(cmd, "policy", "add"))
		return invalid(
			req->err,
			"color %u endpoint %s has a path of preference \"%u\"; \"replace\" changes it",
			spec.key.color, addr_str(&spec.key.endpoint), spec.preference);
	if (!spec.name)
		spec.name = path && !agent_of(req)->reloading ? path->spec->name :
								default_name(&spec, buf.name);
	if (path)
		return path_update(model_of(req), path, &spec, BY_OPERATOR, req->err);
	return path_create(model_of(req), &spec, BY_OPERATOR, req->err);
}

bool path_matches(const struct cli_command *cmd, const struct path *path)
{
	const struct path_spec *spec = path->spec;

	return cli_matches_policy(cmd, &spec->key) &&
	       cli_number(cmd, "preference", spec->preference) == spec->preference &&
	       (!cli_get(cmd, "name") || !strcmp(cli_name(cmd, "name"), spec->name));
}

/* The configured paths that @req selects, by name or by policy. */
static size_t select_paths(const struct ctl_request *req, struct path **paths)
{
	const struct policy_key key = cli_policy_key(req->cmd);
	const char *name = cli_name(req->cmd, "name");
	struct path *path = name ? path_find(model_of(req), name) : NULL;
	const struct policy *policy = path ? path->policy : policy_find(model_of(req), &key);
	size_t count = 0;

	if (!name && (!cli_get(req->cmd, "color") || !key.endpoint.family))
		return invalid(req->err, "give \"color\" and \"endpoint\", or \"name\"");
	if (name)
		err_set(req->err, ERR_INVALID, "there is no such path \"%s\"", name);
	else
		err_set(req->err, ERR_INVALID,
			"there is no such path in color \"%u\" endpoint \"%s\"", key.color,
			addr_str(&key.endpoint));
	for (path = policy ? policy->paths : NULL; path; path = path->next) {
		if (!path_matches(req->cmd, path))
			continue;
		if (path->configured)
			paths[count++] = path;
		else
			err_set(req->err, ERR_INVALID, "path \"%s\" belongs to a PCE",
				path->spec->name);
	}
	return count;
}

static bool del(const struct ctl_request *req)
{
	struct path *paths[MAX_POLICY_PATHS];
	const size_t count = select_paths(req, paths);

	/* The worst first, so that traffic does not visit each on the way out. */
	for (size_t i = count; i > 0; i--)
		path_delete(model_of(req), paths[i - 1]);
	return count;
}

static bool set(const struct ctl_request *req)
{
	struct path *paths[MAX_POLICY_PATHS];
	const size_t count = select_paths(req, paths);

	for (size_t i = 0; i < count; i++) {
		struct path_spec spec = *paths[i]->configured;

		spec.delegate = cli_number(req->cmd, "delegate", 0);
		if (spec.delegate == paths[i]->configured->delegate)
			continue;
		if (!spec.delegate && spec.psid_mode == SID_AUTO)
			spec.psid_mode = SID_UNWANTED;
		if (!spec.delegate && !spec.dynamic)
			spec.constraints = NULL;
		if (!path_update(model_of(req), paths[i], &spec, BY_OPERATOR, req->err))
			return false;
	}
	return count;
}

static void list_config(struct config_writer *w, const struct seglist *list)
{
	const bool srv6 = list->plane == PLANE_SRV6;

	config_put(w, srv6 ? " segs" : " labels");
	for (uint32_t i = 0; i < list->count; i++)
		config_put(w, "%c%s", !i ? ' ' : srv6 ? ',' : '/', segment_str(&list->segs[i]));
	config_number(w, "weight", list->weight, 1);
	if (list->psid.kind)
		config_word(w, "psid", sid_str(&list->psid));
}

static void protection_config(struct config_writer *w, const struct protection *p)
{
	config_addr(w, "primary", &p->primary);
	if (p->always_active)
		config_put(w, " always-active");
	for (uint32_t i = 0; i < p->nfecs; i++)
		config_put(w, "%s%s", i ? "," : " fec ", fec_str(&p->fecs[i]));
	for (uint32_t i = 0; i < p->nifaces; i++) {
		config_put(w, "%s", i ? "," : " iif ");
		config_quoted(w, iface_ref_str(&p->ifaces[i]));
	}
	config_word(w, "service", p->service.kind ? sid_str(&p->service) : NULL);
}

void spec_options_config(struct config_writer *w, const struct path_spec *spec)
{
	if (spec->psid_mode)
		config_word(w, "psid", spec->psid_mode == SID_AUTO ? "auto" : sid_str(&spec->psid));
	if (spec->bsid_mode)
		config_word(w, "bsid", spec->bsid_mode == SID_AUTO ? "auto" : sid_str(&spec->bsid));
	if (spec->reduced)
		config_put(w, " reduced");
	if (spec->drop_upon_invalid && !spec->chain)
		config_put(w, " drop-upon-invalid");
	config_choice(w, "explicit-null", enlp_words, spec->enlp, ENLP_UNSET);
	config_number(w, "priority", spec->priority, DEFAULT_PRIORITY);
	if (spec->secondary)
		config_put(w, " secondary");
	config_word(w, "probe", spec->probe ? probe_words[spec->probe - PROBE_OFF] : NULL);
	if (spec->protection)
		protection_config(w, spec->protection);
	if (spec->delegate && !spec->chain)
		config_put(w, " delegate");
	if (spec->dynamic && !spec->chain)
		config_put(w, " dynamic plane %s", plane_name(spec->plane));
	if (spec->constraints)
		constraints_config(w, spec->constraints);
}

static void spec_config(struct config_writer *w, const struct path_spec *spec)
{
	char name[DEFAULT_NAME_SIZE];

	config_begin(w, "policy add");
	config_put(w, " color %u endpoint %s", spec->key.color, addr_str(&spec->key.endpoint));
	if (strcmp(spec->name, default_name(spec, name)) != 0)
		config_word(w, "name", spec->name);
	config_number(w, "preference", spec->preference, DEFAULT_PREFERENCE);
	for (uint32_t i = 0; i < spec->nlists; i++)
		list_config(w, &spec->lists[i]);
	spec_options_config(w, spec);
	config_end(w);
}

void policy_config(struct agent *agent, struct config_writer *w)
{
	const struct path *path;

	for_each_hashed(path, agent->model.paths)
		if (path->configured)
			(path->configured->chain ? chain_spec_config :
						   spec_config)(w, path->configured);
}

const struct ctl_handler policy_handlers[] = {
	{ "policy", "add", edit }, { "policy", "replace", edit },     { "policy", "set", set },
	{ "policy", "del", del },  { "policy", "show", policy_show }, { 0 },
};
