// SPDX-License-Identifier: GPL-2.0
/* Service function chains: candidate paths that a PCE computes through given functions. */
#include "commands/chain/chain.h"
#include "commands/objects.h"
#include "commands/policy/show.h"
#include "commands/policy/spec.h"
#include "commands/stamp/stamp.h"

static struct path *find(const struct ctl_request *req)
{
	struct path *path = path_find(model_of(req), cli_name(req->cmd, "name"));

	if (!path)
		return NULL;
	if (path->spec->chain || (path->configured && path->configured->chain))
		return path;
	return NULL;
}

/* Checks that the verb of @req may act on @path, which is NULL if there is no such chain. */
static bool check_editable(const struct ctl_request *req, const struct path *path)
{
	if (!cli_check_existence(req, path, cli_name(req->cmd, "name")))
		return false;
	if (path && !path->configured)
		return invalid(req->err, "chain \"%s\" belongs to a PCE", path->spec->name);
	return true;
}

/* Without "plane", a chain has the data plane of its Path Segment, or else of its endpoint. */
static bool defaults_to_mpls(const struct path_spec *spec)
{
	if (spec->psid.kind)
		return spec->psid.kind == SID_LABEL;
	return spec->key.endpoint.family == AF_INET;
}

static bool edit(const struct ctl_request *req)
{
	const struct cli_command *cmd = req->cmd;
	const struct cli_value *psid = cli_get(cmd, "psid");
	const struct chain chain = cli_chain(cmd);
	struct path *path = find(req);
	struct spec_buf buf;
	struct path_spec spec;

	if (!check_editable(req, path))
		return false;
	spec = cli_path_spec(cmd, &buf);
	spec.chain = &chain;
	spec.dynamic = true;
	spec.delegate = cli_number(cmd, "delegate", true);
	spec.drop_upon_invalid = !cli_get(cmd, "fallback");
	if (psid) {
		spec.psid_mode = psid->instead ? SID_AUTO : SID_GIVEN;
		spec.psid = psid->sid;
	}
	spec.plane = PLANE_SRV6 + cli_number(cmd, "plane", defaults_to_mpls(&spec));
	if (spec.psid_mode == SID_AUTO && !spec.delegate)
		return invalid(req->err, "\"psid auto\" needs the delegation");
	if (!cli_check_spec(cmd, &spec, req->err))
		return false;
	if (path && memcmp(&path->spec->key, &spec.key, sizeof(spec.key)) != 0) {
		/* Only a reload may delete the old chain first: it rolls back if the rest fails. */
		if (!agent_of(req)->reloading)
			return invalid(req->err, "chain \"%s\" cannot change its color or endpoint",
				       spec.name);
		path_delete(model_of(req), path);
		path = NULL;
	}
	if (path)
		return path_update(model_of(req), path, &spec, BY_OPERATOR, req->err);
	return path_create(model_of(req), &spec, BY_OPERATOR, req->err);
}

static bool del(const struct ctl_request *req)
{
	struct path *path = find(req);

	if (!check_editable(req, path))
		return false;
	path_delete(model_of(req), path);
	return true;
}

static void print_hops(struct out *o, const struct seglist *list)
{
	out_sequence(o, "hops", ",");
	for (uint32_t i = 0; list && i < list->count; i++) {
		const struct segment *seg = &list->segs[i];

		out_str(o, NULL, seg->nai.type ? nai_str(&seg->nai) : sid_str(&seg->sid));
	}
	out_close(o);
}

/* An empty list is printed only in JSON. */
static void print_functions(struct out *o, const char *key, const struct functions *functions)
{
	if (functions->count || o->opt.json)
		out_functions(o, key, functions);
}

static void print_chain(struct out *o, struct model *m, const struct path *path)
{
	const struct path_spec *spec = path->spec, *asked = path->configured ?: spec;
	const struct functions left_out = path_left_out(path), none = { 0 };
	const struct lsp_status lsp = pcc_status(path);
	const uint32_t list = path_main_list(path);

	out_row(o, NULL);
	out_word(o, "name", spec->name);
	out_policy_key(o, &spec->key);
	out_functions(o, "functions", &asked->chain->functions);
	out_str(o, "form", form_words[(spec->chain ?: asked->chain)->form]);
	out_str(o, "plane", plane_name(spec->plane));
	out_state(o, path_reason(path));
	print_functions(o, "failed", lsp.failed ?: &none);
	print_functions(o, "left_out", &left_out);
	out_flag(o, "active", path->state == PATH_ACTIVE);
	out_flag(o, "dropping", path->state == PATH_DROPPING);
	out_str(o, "origin", path->configured ? "config" : "pcep");
	out_str(o, "delegated_to", lsp.delegate ? lsp.delegate->config.name : NULL);
	print_hops(o, spec->nlists ? &spec->lists[list] : NULL);
	out_main_list(o, path_reason(path) ? NULL : path);
	if (o->opt.stats) {
		out_counter(o, m->backend->count_policy(m, path->policy));
		out_path_figures(o, path);
	}
	out_close(o);
}

static bool show(const struct ctl_request *req)
{
	const char *name = cli_name(req->cmd, "name");
	const struct path *path;

	if (name && !cli_check_existence(req, find(req), name))
		return false;
	for_each_hashed(path, model_of(req)->paths)
		if ((path->configured ?: path->spec)->chain && cli_matches_path(req->cmd, path))
			print_chain(req->out, model_of(req), path);
	return true;
}

void chain_spec_config(struct config_writer *w, const struct path_spec *spec)
{
	config_begin(w, "chain add");
	config_word(w, NULL, spec->name);
	config_put(w, " color %u endpoint %s functions %s", spec->key.color,
		   addr_str(&spec->key.endpoint), functions_str(&spec->chain->functions));
	config_choice(w, "form", form_words, spec->chain->form, DEFAULT_FORM);
	config_word(w, "plane", plane_name(spec->plane));
	config_number(w, "preference", spec->preference, DEFAULT_PREFERENCE);
	config_choice(w, "delegate", off_on_words, spec->delegate, true);
	if (!spec->drop_upon_invalid)
		config_put(w, " fallback");
	spec_options_config(w, spec);
	config_end(w);
}

const struct ctl_handler chain_handlers[] = {
	{ "chain", "add", edit },
	{ "chain", "replace", edit },
	{ "chain", "del", del },
	{ "chain", "show", show },
	{ 0 },
};
