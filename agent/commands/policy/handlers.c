// SPDX-License-Identifier: GPL-2.0
/* Configuring candidate paths. */
#include "commands/chain/chain.h"
#include "commands/objects.h"
#include "commands/policy/show.h"
#include "commands/policy/spec.h"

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
			if (path_is_operators(path) &&
			    path->configured->preference == spec->preference)
				break;
	return path;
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
	/* "psid auto" implies delegation: only the delegate can give the path a Path Segment. */
	if (lists.wants_psid) {
		spec.psid_mode = SID_AUTO;
		spec.delegate = true;
		lists.lists[0].psid = (struct sid){ 0 };
	}
	spec.nlists = lists.count;
	spec.plane = cli_plane(cmd, &lists, &spec.key.endpoint);
	spec.lists = lists.lists;
	if (!cli_check_spec(cmd, &spec, req->err))
		return false;

	path = find_configured(model_of(req), &spec);
	if (path && cli_is(cmd, "policy", "add"))
		return invalid(
			req->err,
			"color %u endpoint %s has a path of preference \"%u\"; \"replace\" changes it",
			spec.key.color, addr_str(&spec.key.endpoint), spec.preference);
	if (!spec.name && path && !agent_of(req)->reloading)
		spec.name = path->spec->name;
	else if (!spec.name)
		spec.name = default_name(&spec, buf.name);
	if (path)
		return path_update(model_of(req), path, &spec, BY_OPERATOR, req->err);
	return path_create(model_of(req), &spec, BY_OPERATOR, req->err);
}

/*
 * Fills @paths with the configured paths that @req selects by name or by policy, best first.
 * Returns their number. If that is 0, the error of @req says why.
 */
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
		if (!cli_matches_path(req->cmd, path))
			continue;
		if (path_is_operators(path))
			paths[count++] = path;
		else
			err_set(req->err, ERR_INVALID, "path \"%s\" belongs to %s",
				path->spec->name,
				path->configured ? "an on-demand template" : "a PCE");
	}
	return count;
}

static bool del(const struct ctl_request *req)
{
	struct path *paths[MAX_POLICY_PATHS];
	const size_t count = select_paths(req, paths);

	/* Delete the worst path first, so that traffic does not move to each of them in turn. */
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
	const char separator = srv6 ? ',' : '/';

	config_put(w, srv6 ? " segs" : " labels");
	for (uint32_t i = 0; i < list->count; i++)
		config_put(w, "%c%s", i ? separator : ' ', segment_str(&list->segs[i]));
	config_number(w, "weight", list->weight, 1);
	if (list->psid.kind)
		config_word(w, "psid", sid_str(&list->psid));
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

	for_each_hashed(path, agent->model.paths) {
		if (!path_is_operators(path))
			continue;
		if (path->configured->chain)
			chain_spec_config(w, path->configured);
		else
			spec_config(w, path->configured);
	}
}

const struct ctl_handler policy_handlers[] = {
	{ "policy", "add", edit }, { "policy", "replace", edit },     { "policy", "set", set },
	{ "policy", "del", del },  { "policy", "show", policy_show }, { 0 },
};
