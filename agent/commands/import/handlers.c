// SPDX-License-Identifier: GPL-2.0
#include "commands/import/import.h"
#include "commands/objects.h"

static void stop(struct agent *agent, enum igp igp)
{
	if (agent->imports[igp])
		import_free(agent->imports[igp]);
	agent->imports[igp] = NULL;
}

void imports_stop(struct agent *agent)
{
	for (enum igp igp = 0; igp < IGP_MAX; igp++)
		stop(agent, igp);
}

static bool edit(const struct ctl_request *req)
{
	const enum igp igp = cli_number(req->cmd, "protocol", 0);
	struct agent *agent = agent_of(req);

	if (!cli_check_existence(req, agent->imports[igp], igp_words[igp]))
		return false;
	if (cli_is(req->cmd, "import", "del")) {
		stop(agent, igp);
		return true;
	}
	return import_set(&agent->imports[igp], &agent->model, agent->base, igp,
			  cli_word(req->cmd, "socket") ?: import_default_socket(igp),
			  cli_number(req->cmd, "interval", IMPORT_DEFAULT_INTERVAL), req->err);
}

static bool show(const struct ctl_request *req)
{
	struct out *o = req->out;

	for (enum igp igp = 0; igp < IGP_MAX; igp++) {
		const struct import *import = agent_of(req)->imports[igp];

		if (!import)
			continue;
		out_row(o, NULL);
		out_word(o, "protocol", igp_words[igp]);
		out_str(o, "socket", import->socket.sun_path);
		out_uint(o, "interval", import->interval);
		out_state(o, import->reason);
		out_uint(o, "entries", import->entries);
		out_close(o);
	}
	return true;
}

void import_config(struct agent *agent, struct config_writer *w)
{
	for (enum igp igp = 0; igp < IGP_MAX; igp++) {
		const struct import *import = agent->imports[igp];

		if (!import)
			continue;
		config_begin(w, "import add");
		config_word(w, NULL, igp_words[igp]);
		if (strcmp(import->socket.sun_path, import_default_socket(igp)) != 0)
			config_word(w, "socket", import->socket.sun_path);
		config_number(w, "interval", import->interval, IMPORT_DEFAULT_INTERVAL);
		config_end(w);
	}
}

const struct ctl_handler import_handlers[] = {
	{ "import", "add", edit },
	{ "import", "replace", edit },
	{ "import", "del", edit },
	{ "import", "show", show },
	{ 0 },
};
