// SPDX-License-Identifier: GPL-2.0
#include "commands/objects.h"
#include "policy/classifier.h"

static bool edit(const struct ctl_request *req)
{
	const uint32_t id = cli_number(req->cmd, "id", 0);
	struct network *network = network_find(model_of(req), id);

	if (!cli_check_existence(req, network, cli_word(req->cmd, "id")))
		return false;
	if (!cli_is(req->cmd, "network", "del"))
		return network_set(model_of(req), id, cli_table(req->cmd), req->err);
	network_delete(model_of(req), network);
	return true;
}

static bool show(const struct ctl_request *req)
{
	const struct network *network;

	for_each_hashed(network, model_of(req)->networks) {
		out_row(req->out, NULL);
		out_uint(req->out, "id", network->id);
		out_uint(req->out, "table", network->table);
		out_close(req->out);
	}
	return true;
}

void network_config(struct agent *agent, struct config_writer *w)
{
	const struct network *network;

	for_each_hashed(network, agent->model.networks) {
		config_begin(w, "network add");
		config_put(w, " %u table %u", network->id, network->table);
		config_end(w);
	}
}

const struct ctl_handler network_handlers[] = {
	{ "network", "add", edit },
	{ "network", "replace", edit },
	{ "network", "del", edit },
	{ "network", "show", show },
	{ 0 },
};
