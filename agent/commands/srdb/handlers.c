// SPDX-License-Identifier: GPL-2.0
#include "commands/import/import.h"
#include "commands/objects.h"
#include "commands/srdb/srdb.h"
#include "policy/srdb.h"

static bool read_key(const struct cli_command *cmd, struct nai *nai, struct err *err)
{
	const struct cli_value *node = cli_get(cmd, "node"), *link = cli_get(cmd, "adjacency");

	if (!node == !link)
		return invalid(err, "give either \"node\" or \"adjacency\", or \"function\"");
	*nai = node ? nai_of_node(&node->addr) : link->nai;
	return true;
}

static bool check_options(const struct cli_command *cmd, bool adjacency, struct err *err)
{
	static const char *const node_only[] = { "srgb",  "srlb",   "penultimate",
						 "decap", "tunnel", NULL };
	static const char *const adjacency_only[] = { "label", "neighbor", NULL };

	for (const char *const *word = adjacency ? node_only : adjacency_only; *word; word++)
		if (cli_get(cmd, *word))
			return invalid(err, "%s takes no \"%s\"",
				       adjacency ? "an adjacency" : "a node", *word);
	if (cli_get(cmd, "forwarder"))
		return invalid(err, "\"forwarder\" needs \"function\"");
	if (cli_get(cmd, "index") && cli_get(cmd, "label"))
		return invalid(err, "give either \"index\" or \"label\"");
	if (cli_get(cmd, "behavior") && !cli_get(cmd, "sid"))
		return invalid(err, "\"behavior\" needs \"sid\"");
	if (cli_get(cmd, "structure") && !cli_get(cmd, "sid"))
		return invalid(err, "\"structure\" needs \"sid\"");
	if (cli_number(cmd, "tunnel", TUNNEL_NONE) && !cli_get(cmd, "index"))
		return invalid(err, "\"tunnel\" needs \"index\", the prefix SID that it leads to");
	return true;
}

static bool edit_function(const struct ctl_request *req)
{
	const struct cli_command *cmd = req->cmd;
	struct srdb_function_spec spec = { cli_number(cmd, "function", 0),
					   cli_addr(cmd, "forwarder", (struct addr){ 0 }) };
	const struct srdb_function *known;

	if (!spec.forwarder.family || cmd->nvalues != 3)
		return invalid(req->err,
			       "a function takes just \"forwarder\", and \"sid\" or \"label\"");
	if (!cli_sid_or_label(cmd, &spec.sid, req->err))
		return false;
	if (spec.sid.kind == SID_SRV6 && !in6_is_routable(&spec.sid.addr))
		return invalid(req->err, "\"%s\" cannot be a SID", sid_str(&spec.sid));
	known = srdb_locate(&model_of(req)->srdb, spec.id, &spec.forwarder, sid_plane(&spec.sid));
	if (!cli_check_existence(req, known, cli_word(cmd, "function")))
		return false;
	return srdb_set_function(model_of(req), &spec, req->err);
}

static bool selects_function(const struct cli_command *cmd, const struct srdb_function_spec *spec)
{
	const struct addr forwarder = cli_addr(cmd, "forwarder", spec->forwarder);
	const uint32_t plane = sid_plane(&spec->sid) - PLANE_SRV6;

	return !cli_get(cmd, "node") && !cli_get(cmd, "adjacency") &&
	       cli_number(cmd, "function", spec->id) == spec->id &&
	       addr_equal(&forwarder, &spec->forwarder) && cli_number(cmd, "plane", plane) == plane;
}

static bool del_functions(const struct ctl_request *req)
{
	struct srdb_function *function, *next;
	bool any = false;

	DL_FOREACH_SAFE(model_of(req)->srdb.functions, function, next) {
		if (selects_function(req->cmd, &function->spec)) {
			srdb_delete_function(model_of(req), function);
			any = true;
		}
	}
	return cli_check_existence(req, any, cli_word(req->cmd, "function"));
}

static bool edit(const struct ctl_request *req)
{
	const struct cli_command *cmd = req->cmd;
	const struct cli_value *index = cli_get(cmd, "index"), *label = cli_get(cmd, "label");
	const struct cli_value *srv6 = cli_get(cmd, "sid");
	const struct srdb_entry *entry;
	struct srdb_spec spec = {
		.router = cli_addr(cmd, "router", (struct addr){ 0 }),
		.neighbor = cli_addr(cmd, "neighbor", (struct addr){ 0 }),
		.srgb = cli_range(cmd, "srgb", (struct label_range){ 0 }),
		.srlb = cli_range(cmd, "srlb", (struct label_range){ 0 }),
		.behavior = cli_number(cmd, "behavior", 0),
		.penultimate = cli_number(cmd, "penultimate", PENULTIMATE_POP),
		.tunnel = cli_number(cmd, "tunnel", TUNNEL_NONE),
	};

	if (cli_get(cmd, "function"))
		return edit_function(req);
	if (!read_key(cmd, &spec.nai, req->err))
		return false;
	if (!check_options(cmd, nai_is_adjacency(spec.nai.type), req->err))
		return false;
	if (index)
		spec.mpls = sid_from_index(index->number);
	else if (label)
		spec.mpls = sid_from_label(label->number);
	if (srv6)
		spec.srv6 = sid_from_in6(&srv6->addr.v6);
	if (cli_get(cmd, "structure"))
		spec.structure = cli_get(cmd, "structure")->structure;
	if (cli_get(cmd, "decap"))
		spec.decap = sid_from_in6(&cli_get(cmd, "decap")->addr.v6);
	entry = srdb_find(&model_of(req)->srdb, &spec.nai);
	if (!cli_check_existence(req, entry && !entry->source, nai_str(&spec.nai)))
		return false;
	return srdb_set(model_of(req), &spec, 0, req->err);
}

static bool del(const struct ctl_request *req)
{
	struct srdb_entry *entry;
	struct nai nai;

	if (cli_get(req->cmd, "function"))
		return del_functions(req);
	if (!read_key(req->cmd, &nai, req->err))
		return false;
	entry = srdb_find(&model_of(req)->srdb, &nai);
	if (!cli_check_existence(req, entry, nai_str(&nai)))
		return false;
	if (entry->source)
		return invalid(req->err, "\"%s\" is imported from %s", nai_str(&nai),
			       igp_words[entry->source - 1]);
	srdb_delete(model_of(req), entry);
	return true;
}

static const char *kind_of(const struct srdb_spec *spec)
{
	return nai_is_adjacency(spec->nai.type) ? "adjacency" : "node";
}

static const char *mpls_keyword(const struct srdb_spec *spec)
{
	return spec->mpls.kind == SID_INDEX ? "index" : "label";
}

static const char *format_structure(const struct sid_structure *bits, char *buf)
{
	if (!bits->block)
		return NULL;
	snprintf(buf, SEGMENT_STRLEN, "%u/%u/%u/%u", bits->block, bits->node, bits->function,
		 bits->argument);
	return buf;
}

static void print_tunnel(struct out *o, const struct tunnel *tunnel)
{
	out_str(o, "tunnel", tunnel_words[tunnel->to->spec.tunnel]);
	out_str(o, "state", tunnel->reason ? "down" : "up");
	out_str(o, "reason", tunnel->reason);
	out_str(o, "warning", tunnel->warning);
	if (tunnel->mtu)
		out_uint(o, "mtu", tunnel->mtu);
}

static void print_entry(struct out *o, const struct srdb_entry *entry)
{
	const struct srdb_spec *spec = &entry->spec;

	out_row(o, NULL);
	out_str(o, kind_of(spec), nai_str(&spec->nai));
	out_addr(o, "router", &spec->router);
	out_addr(o, "neighbor", &spec->neighbor);
	out_range(o, "srgb", &spec->srgb);
	out_range(o, "srlb", &spec->srlb);
	if (spec->mpls.kind)
		out_uint(o, mpls_keyword(spec), spec->mpls.value);
	if (spec->mpls.kind && !nai_is_adjacency(spec->nai.type))
		out_str(o, "penultimate", penultimate_words[spec->penultimate]);
	out_sid(o, "sid", &spec->srv6);
	if (spec->decap.kind)
		out_sid(o, "decap", &spec->decap);
	if (spec->behavior)
		out_uint(o, "behavior", spec->behavior);
	if (spec->structure.block)
		out_str(o, "structure",
			format_structure(&spec->structure, SCRATCH(SEGMENT_STRLEN)));
	if (entry->tunnel)
		print_tunnel(o, entry->tunnel);
	out_str(o, "source", entry->source ? igp_words[entry->source - 1] : "config");
	out_close(o);
}

static void print_function_entry(struct out *o, const struct srdb_function_spec *spec)
{
	out_row(o, NULL);
	out_uint(o, "function", spec->id);
	out_addr(o, "forwarder", &spec->forwarder);
	out_sid(o, sid_keyword(&spec->sid), &spec->sid);
	out_str(o, "source", "config");
	out_close(o);
}

static bool show(const struct ctl_request *req)
{
	const bool by_nai = cli_get(req->cmd, "node") || cli_get(req->cmd, "adjacency");
	const struct srdb_function *function;
	const struct srdb_entry *entry;
	struct nai nai = { 0 };

	if (by_nai && !read_key(req->cmd, &nai, req->err))
		return false;
	for_each_hashed(entry, model_of(req)->srdb.by_nai)
		if (!req->cmd->nvalues || !memcmp(&nai, &entry->spec.nai, sizeof(nai)))
			print_entry(req->out, entry);
	DL_FOREACH(model_of(req)->srdb.functions, function)
		if (selects_function(req->cmd, &function->spec))
			print_function_entry(req->out, &function->spec);
	return true;
}

static void functions_config(const struct srdb *db, struct config_writer *w)
{
	const struct srdb_function *function;

	DL_FOREACH(db->functions, function) {
		const struct srdb_function_spec *spec = &function->spec;

		config_begin(w, "srdb add");
		config_put(w, " function %u forwarder %s", spec->id, addr_str(&spec->forwarder));
		config_word(w, sid_keyword(&spec->sid), sid_str(&spec->sid));
		config_end(w);
	}
}

void srdb_config(struct agent *agent, struct config_writer *w)
{
	const struct srdb_entry *entry;

	for_each_hashed(entry, agent->model.srdb.by_nai) {
		const struct srdb_spec *spec = &entry->spec;

		if (entry->source)
			continue;
		config_begin(w, "srdb add");
		config_word(w, kind_of(spec), nai_str(&spec->nai));
		config_addr(w, "router", &spec->router);
		config_addr(w, "neighbor", &spec->neighbor);
		config_range(w, "srgb", &spec->srgb);
		config_range(w, "srlb", &spec->srlb);
		if (spec->mpls.kind)
			config_put(w, " %s %u", mpls_keyword(spec), spec->mpls.value);
		config_choice(w, "penultimate", penultimate_words, spec->penultimate,
			      PENULTIMATE_POP);
		config_choice(w, "tunnel", tunnel_words, spec->tunnel, TUNNEL_NONE);
		config_word(w, "sid", spec->srv6.kind ? sid_str(&spec->srv6) : NULL);
		config_number(w, "behavior", spec->behavior, 0);
		config_word(w, "structure",
			    format_structure(&spec->structure, SCRATCH(SEGMENT_STRLEN)));
		config_word(w, "decap", spec->decap.kind ? sid_str(&spec->decap) : NULL);
		config_end(w);
	}
	functions_config(&agent->model.srdb, w);
}

const struct ctl_handler srdb_handlers[] = {
	{ "srdb", "add", edit },
	{ "srdb", "replace", edit },
	{ "srdb", "del", del },
	{ "srdb", "show", show },
	{ 0 },
};
