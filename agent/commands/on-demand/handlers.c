// SPDX-License-Identifier: GPL-2.0
#include "commands/objects.h"
#include "commands/policy/spec.h"

#define COLOR_STRLEN 20

static bool check_existence(const struct ctl_request *req, struct demand_template **template)
{
	const uint32_t color = cli_number(req->cmd, "color", 0);
	char name[COLOR_STRLEN];

	*template = template_find(model_of(req), color);
	snprintf(name, sizeof(name), "color %u", color);
	return cli_check_existence(req, *template, name);
}

static bool edit(const struct ctl_request *req)
{
	const struct cli_command *cmd = req->cmd;
	struct demand_template *template;
	struct spec_buf buf;
	struct path_spec spec = cli_path_spec(cmd, &buf);

	spec.name = "";
	spec.preference = cli_number(cmd, "preference", DEMAND_PREFERENCE);
	spec.drop_upon_invalid = cli_get(cmd, "drop-upon-invalid");
	if (cli_get(cmd, "plane"))
		spec.plane = PLANE_SRV6 + cli_number(cmd, "plane", 0);
	if (!check_existence(req, &template) ||
	    !template_set(model_of(req), &spec, cli_number(cmd, "limit", DEMAND_DEFAULT_LIMIT),
			  cli_number(cmd, "linger", DEMAND_DEFAULT_LINGER), req->err))
		return false;
	colored_work(model_of(req));
	return true;
}

static bool del(const struct ctl_request *req)
{
	struct demand_template *template;

	if (!check_existence(req, &template))
		return false;
	template_delete(model_of(req), template);
	return true;
}

static bool show(const struct ctl_request *req)
{
	const struct demand_template *t;
	struct out *o = req->out;
	struct err text;

	for_each_hashed(t, model_of(req)->coloring.templates) {
		err_set(&text, ERR_LIMIT, "%u next hops have no path; steer show says why",
			t->demands - t->paths);
		out_row(o, NULL);
		out_uint(o, "color", t->color);
		out_uint(o, "preference", t->spec->preference);
		out_str(o, "plane", t->spec->plane ? plane_name(t->spec->plane) : NULL);
		out_uint(o, "linger", t->linger);
		out_uint(o, "limit", t->limit);
		out_uint(o, "paths", t->paths);
		out_state(o, NULL);
		out_str(o, "warning", t->demands > t->paths ? text.msg : NULL);
		out_close(o);
	}
	return true;
}

void on_demand_config(struct agent *agent, struct config_writer *w)
{
	const struct demand_template *t;

	for_each_hashed(t, agent->model.coloring.templates) {
		config_begin(w, "on-demand add");
		config_put(w, " color %u", t->color);
		config_number(w, "preference", t->spec->preference, DEMAND_PREFERENCE);
		config_number(w, "limit", t->limit, DEMAND_DEFAULT_LIMIT);
		config_number(w, "linger", t->linger, DEMAND_DEFAULT_LINGER);
		config_word(w, "plane", t->spec->plane ? plane_name(t->spec->plane) : NULL);
		spec_options_config(w, t->spec);
		config_end(w);
	}
}

const struct ctl_handler on_demand_handlers[] = {
	{ "on-demand", "add", edit },
	{ "on-demand", "replace", edit },
	{ "on-demand", "del", del },
	{ "on-demand", "show", show },
	{ 0 },
};
