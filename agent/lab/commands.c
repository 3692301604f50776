// SPDX-License-Identifier: GPL-2.0
/* The lab PCE's commands. */
#include "lab/lab.h"

#include "pcep/print.h"

static struct lab *lab_of(const struct ctl_request *req)
{
	return req->context;
}

static bool is_selected(const struct ctl_request *req, const struct lab_client *client)
{
	const struct addr addr = cli_addr(req->cmd, "client", client->session.peer_addr);

	return client->session.state == PCEP_UP && addr_equal(&addr, &client->session.peer_addr);
}

static struct lab_path *named_path(const struct ctl_request *req, struct lab_client **client)
{
	const char *name = cli_name(req->cmd, "name");
	struct lab_path *path;

	*client = lab_the_client(req, "client");
	if (!*client)
		return NULL;
	path = lab_path_find(*client, name);
	if (!path)
		err_set(req->err, ERR_INVALID, "the client has no path \"%s\"", name);
	return path;
}

static bool client_show(const struct ctl_request *req)
{
	const struct lab_client *client;
	struct out *o = req->out;

	DL_FOREACH(lab_of(req)->clients, client) {
		if (!is_selected(req, client))
			continue;
		out_row(o, NULL);
		out_word(o, "address", addr_str(&client->session.peer_addr));
		out_str(o, "state", client->synchronised ? "up" : "synchronising");
		out_uint(o, "paths", HASH_COUNT(client->paths));
		out_uint(o, "reports", client->session.received[PCEP_REPORT]);
		out_uint(o, "requests", client->session.received[PCEP_REQUEST]);
		out_uint(o, "errors", client->errors);
		out_str(o, "last_error", client->last_error);
		pcep_tls_show(client->session.bev, o);
		out_row(o, "open");
		pcep_print_open(o, &client->session.peer);
		out_close(o);
		out_close(o);
	}
	return true;
}

static bool client_resync(const struct ctl_request *req)
{
	struct pcep_item item = { .lsp.flags = PCEP_LSP_SYNC, .ero.count = 1 };
	struct lab_client *client = lab_the_client(req, "client");
	struct lab_path *path;

	if (!client)
		return false;
	for_each_hashed(path, client->paths)
		path->stale = true;
	return lab_request(req, client, PCEP_UPDATE, &item);
}

static bool client_del(const struct ctl_request *req)
{
	struct lab_client *client = lab_the_client(req, "client");

	if (client)
		pcep_session_close(&client->session, PCEP_CLOSE_UNEXPLAINED, "closed by command");
	return client;
}

static void put_binding(const struct cli_command *cmd, enum plane plane, struct pcep_lsp *lsp)
{
	const struct cli_value *bsid = cli_get(cmd, "bsid");

	if (bsid)
		lsp->binding = (struct pcep_binding){ sid_plane(&bsid->sid) ?: plane, bsid->sid };
}

/* What the command does not give is sent as the client last reported it. */
static bool path_set(const struct ctl_request *req)
{
	const struct cli_command *cmd = req->cmd;
	struct lab_client *client;
	const struct lab_path *path = named_path(req, &client);
	struct pcep_item item = { .lsp.flags = PCEP_LSP_DELEGATE | PCEP_LSP_ADMIN };
	struct protection_buf buf;
	struct cli_lists lists;
	struct path_spec spec;

	if (!path || !cli_lists(cmd, &lists, req->err))
		return false;
	spec = *path->spec;
	if (lists.count || cli_get(cmd, "empty")) {
		spec.chain = lists.count ? NULL : spec.chain;
		spec.lists = lists.lists;
		spec.nlists = lists.count;
		spec.plane = lists.count ? lists.lists[0].plane : spec.plane;
	}
	spec.preference = cli_number(cmd, "preference", spec.preference);
	spec.protection = cli_protection(cmd, &buf);
	item.lsp.plsp_id = path->plsp_id;
	if (spec.id.origin || cli_get(cmd, "preference"))
		lab_put_color(client, &spec, cli_color_choice(cmd), &item);
	put_binding(cmd, spec.plane, &item.lsp);
	if (cli_get(cmd, "no-bsid"))
		item.lsp.unbinding = (struct pcep_binding){ spec.plane, spec.bsid };
	if (!lab_put_lists(client, &spec, &item, req->err))
		return false;
	return lab_request(req, client, PCEP_UPDATE, &item);
}

static bool chain_set(const struct ctl_request *req)
{
	struct lab_client *client;
	const struct lab_path *path = named_path(req, &client);
	struct pcep_item item = { .lsp.flags = PCEP_LSP_DELEGATE | PCEP_LSP_ADMIN };
	struct cli_lists lists;
	struct path_spec spec;
	struct lab_chain_query query;

	if (!path)
		return false;
	if (!path->spec->chain)
		return invalid(req->err, "path \"%s\" is no chain", path->spec->name);
	spec = *path->spec;
	spec.protection = NULL;
	item.lsp.plsp_id = path->plsp_id;
	if (!lab_route_chain(req, &spec, &query, &lists))
		return false;
	if (!lab_put_lists(client, &spec, &item, req->err))
		return false;
	return lab_request(req, client, PCEP_UPDATE, &item);
}

/* Removes a path, adopts it or returns its delegation. These requests only name the path. */
static bool path_action(const struct ctl_request *req)
{
	const bool giving_back = cli_is(req->cmd, "path", "return");
	struct lab_client *client;
	const struct lab_path *path = named_path(req, &client);
	struct pcep_item item = { .srp.remove = !strcmp(req->cmd->verb->name, "del") };
	struct path_spec empty = { 0 };

	if (!path)
		return false;
	empty.plane = path->spec->plane;
	if (!lab_put_lists(client, &empty, &item, req->err))
		return false;
	item.lsp.plsp_id = path->plsp_id;
	item.lsp.flags = giving_back ? 0 : PCEP_LSP_DELEGATE;
	item.ero.count = giving_back;
	return lab_request(req, client, giving_back ? PCEP_UPDATE : PCEP_INITIATE, &item);
}

static void print_lists(struct out *o, const struct path_spec *spec)
{
	const struct sid none = { 0 };

	out_segments(o, "segments", spec->lists);
	out_sid(o, "psid", spec->nlists ? &spec->lists[0].psid : &none);
	out_array(o, "lists");
	for (uint32_t i = 0; spec->nlists > 1 && i < spec->nlists; i++) {
		out_row(o, "list");
		out_segments(o, "segments", &spec->lists[i]);
		out_sid(o, "psid", &spec->lists[i].psid);
		out_uint(o, "weight", spec->lists[i].weight);
		out_close(o);
	}
	out_close(o);
}

static void print_path(struct out *o, const struct lab_client *client, const struct lab_path *path)
{
	const struct path_spec *spec = path->spec;

	out_row(o, NULL);
	out_word(o, "name", spec->name);
	out_str(o, "client", addr_str(&client->session.peer_addr));
	out_uint(o, "plsp_id", path->plsp_id);
	out_uint(o, "color", spec->key.color);
	out_str(o, "endpoint", addr_str(&spec->key.endpoint));
	if (spec->preference)
		out_uint(o, "preference", spec->preference);
	out_str(o, "state", pcep_oper_name(path->oper));
	if (path->error.present)
		out_uint(o, "lsp_error", path->error.value);
	out_flag(o, "delegated", path->flags & PCEP_LSP_DELEGATE);
	out_flag(o, "initiated", path->flags & PCEP_LSP_CREATE);
	out_sid(o, "bsid", &spec->bsid);
	if (spec->pair->id)
		out_uint(o, "association", spec->pair->id);
	out_flag(o, "reverse", spec->pair->reverse);
	if (spec->chain) {
		out_functions(o, "functions", &spec->chain->functions);
		out_str(o, "form", form_words[spec->chain->form]);
	}
	print_lists(o, spec);
	out_protection(o, spec->protection);
	out_close(o);
}

static bool path_show(const struct ctl_request *req)
{
	const char *name = cli_name(req->cmd, "name");
	const struct lab_client *client;
	const struct lab_path *path;

	DL_FOREACH(lab_of(req)->clients, client) {
		if (!is_selected(req, client))
			continue;
		for_each_hashed(path, client->paths)
			if (!name || !strcmp(name, path->spec->name))
				print_path(req->out, client, path);
	}
	return true;
}

static bool drop_answer(struct lab *lab, const struct addr *endpoint)
{
	struct lab_answer *answer;

	DL_FOREACH(lab->answers, answer)
		if (addr_equal(&answer->spec->key.endpoint, endpoint))
			break;
	if (!answer)
		return false;
	DL_DELETE(lab->answers, answer);
	free(answer->spec);
	free(answer);
	return true;
}

static bool answer_add(const struct ctl_request *req)
{
	struct cli_lists lists;
	struct path_spec spec = { .key.endpoint = cli_get(req->cmd, "endpoint")->addr,
				  .lists = lists.lists };
	struct lab_answer *answer;

	if (!cli_lists(req->cmd, &lists, req->err))
		return false;
	if (!lists.count == !cli_get(req->cmd, "silent"))
		return invalid(req->err, "give \"segs\", \"labels\" or \"silent\"");
	spec.nlists = lists.count;
	spec.plane = cli_plane(req->cmd, &lists, &spec.key.endpoint);
	answer = malloc(sizeof(*answer));
	if (answer)
		answer->spec = spec_copy(&spec);
	if (!answer || !answer->spec) {
		free(answer);
		return no_memory(req->err);
	}
	drop_answer(lab_of(req), &spec.key.endpoint);
	DL_APPEND(lab_of(req)->answers, answer);
	return true;
}

static bool answer_del(const struct ctl_request *req)
{
	const struct cli_value *endpoint = cli_get(req->cmd, "endpoint");

	if (!drop_answer(lab_of(req), &endpoint->addr))
		return invalid(req->err, "there is no answer for \"%s\"", endpoint->word);
	return true;
}

static bool answer_show(const struct ctl_request *req)
{
	const struct lab_answer *answer;

	DL_FOREACH(lab_of(req)->answers, answer) {
		out_row(req->out, NULL);
		out_str(req->out, "endpoint", addr_str(&answer->spec->key.endpoint));
		print_lists(req->out, answer->spec);
		out_close(req->out);
	}
	return true;
}

static bool codepoint(const struct ctl_request *req)
{
	if (cli_is(req->cmd, "codepoint", "set"))
		return codepoint_from_command(req->cmd, &lab_of(req)->codepoints, req->err);
	codepoints_print(req->out, &lab_of(req)->codepoints);
	return true;
}

const struct ctl_handler lab_handlers[] = {
	{ "client", "show", client_show },  { "client", "resync", client_resync },
	{ "client", "del", client_del },    { "path", "add", lab_path_add },
	{ "pair", "add", lab_pair_add },    { "bidir", "add", lab_bidir_add },
	{ "path", "set", path_set },	    { "path", "del", path_action },
	{ "path", "adopt", path_action },   { "path", "return", path_action },
	{ "path", "show", path_show },	    { "chain", "add", lab_path_add },
	{ "chain", "set", chain_set },	    { "chain", "del", path_action },
	{ "answer", "add", answer_add },    { "answer", "del", answer_del },
	{ "answer", "show", answer_show },  { "codepoint", "set", codepoint },
	{ "codepoint", "show", codepoint }, { 0 },
};
