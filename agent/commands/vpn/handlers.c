// SPDX-License-Identifier: GPL-2.0
#include "commands/objects.h"
#include "policy/vpn.h"

#define VPN_STRLEN (TARGET_STRLEN + 20)

static struct vpn cli_vpn(const struct cli_command *cmd)
{
	return (struct vpn){ cli_get(cmd, "target")->target, cli_table(cmd) };
}

static bool check_existence(const struct ctl_request *req, struct vpn vpn)
{
	char name[VPN_STRLEN];

	snprintf(name, sizeof(name), "%s table %u", target_str(vpn.target), vpn.table);
	return cli_check_existence(req, vpn_exists(model_of(req), vpn), name);
}

/* With few routes, the first slice of the review is all of it, and ends before the command does. */
static bool edit(const struct ctl_request *req)
{
	const struct vpn vpn = cli_vpn(req->cmd);

	if (!check_existence(req, vpn) || !vpn_set(model_of(req), vpn, req->err))
		return false;
	colored_work(model_of(req));
	return true;
}

static bool del(const struct ctl_request *req)
{
	const struct vpn vpn = cli_vpn(req->cmd);
	struct model *m = model_of(req);
	size_t count;

	if (cli_get(req->cmd, "table")) {
		if (!check_existence(req, vpn))
			return false;
		vpn_delete(m, vpn);
	} else {
		if (!cli_check_existence(req, vpns_of_target(m, vpn.target, &count),
					 target_str(vpn.target)))
			return false;
		for (size_t left = count; left; left--)
			vpn_delete(m, *vpns_of_target(m, vpn.target, &count));
	}
	colored_work(m);
	return true;
}

static bool show(const struct ctl_request *req)
{
	const struct coloring *c = &model_of(req)->coloring;

	for (size_t i = 0; i < c->nvpns; i++) {
		out_row(req->out, NULL);
		out_word(req->out, "target", target_str(c->vpns[i].target));
		out_uint(req->out, "table", c->vpns[i].table);
		out_close(req->out);
	}
	return true;
}

void vpn_config(struct agent *agent, struct config_writer *w)
{
	const struct coloring *c = &agent->model.coloring;

	for (size_t i = 0; i < c->nvpns; i++) {
		config_begin(w, "vpn add");
		config_put(w, " %s table %u", target_str(c->vpns[i].target), c->vpns[i].table);
		config_end(w);
	}
}

const struct ctl_handler vpn_handlers[] = {
	{ "vpn", "add", edit },
	{ "vpn", "replace", edit },
	{ "vpn", "del", del },
	{ "vpn", "show", show },
	{ 0 },
};
