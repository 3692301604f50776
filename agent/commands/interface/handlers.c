// SPDX-License-Identifier: GPL-2.0
#include "commands/interface/interface.h"
#include "commands/objects.h"
#include "policy/iface.h"

static bool edit(const struct ctl_request *req)
{
	const char *name = cli_word(req->cmd, "device");
	const struct iface *iface = iface_find(model_of(req), name);
	const bool keep = iface && cli_is(req->cmd, "interface", "set");

	if (!cli_check_existence(req, iface, name))
		return false;
	return iface_set(model_of(req), name,
			 cli_number(req->cmd, "role", keep ? iface->role : ROLE_CORE),
			 cli_number(req->cmd, "mode", keep ? iface->mode : MODE_TC), req->err);
}

static bool del(const struct ctl_request *req)
{
	const char *name = cli_word(req->cmd, "device");
	struct iface *iface = iface_find(model_of(req), name);

	if (!cli_check_existence(req, iface, name))
		return false;
	iface_delete(model_of(req), iface);
	return true;
}

static bool show(const struct ctl_request *req)
{
	const char *name = cli_word(req->cmd, "device");
	const struct iface *iface;
	struct out *o = req->out;

	if (name && !cli_check_existence(req, iface_find(model_of(req), name), name))
		return false;
	for_each_hashed(iface, model_of(req)->ifaces) {
		if (name && strcmp(name, iface->name) != 0)
			continue;
		out_row(o, NULL);
		out_word(o, "name", iface->name);
		out_str(o, "role", role_words[iface->role]);
		out_str(o, "mode", mode_words[iface->mode]);
		out_state(o, iface->reason);
		out_flag(o, "xdp_receives", iface->xdp_receives);
		out_flag(o, "xdp_sends", iface->xdp_sends);
		out_str(o, "warning", iface->warning);
		out_close(o);
	}
	return true;
}

void interface_config(struct agent *agent, struct config_writer *w)
{
	const struct iface *iface;

	for_each_hashed(iface, agent->model.ifaces) {
		config_begin(w, "interface add");
		config_word(w, NULL, iface->name);
		config_choice(w, "role", role_words, iface->role, ROLE_CORE);
		config_choice(w, "mode", mode_words, iface->mode, MODE_TC);
		config_end(w);
	}
}

const struct ctl_handler interface_handlers[] = {
	{ "interface", "add", edit },  { "interface", "replace", edit },
	{ "interface", "set", edit },  { "interface", "del", del },
	{ "interface", "show", show }, { 0 },
};
