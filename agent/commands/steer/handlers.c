// SPDX-License-Identifier: GPL-2.0
#include "commands/objects.h"
#include "commands/steer/colored.h"
#include "commands/steer/steer.h"

/* In the order of the words of "origin". */
enum rule_origin {
	FROM_CLI = BIT(0),
	FROM_BACKUP = BIT(1),
	FROM_BGP = BIT(2),
};

struct row_key {
	bool is_colored;
	union {
		struct steer_key steer;
		struct colored_row colored;
	};
};

static struct port_range cli_ports(const struct cli_command *cmd, const char *keyword)
{
	const struct cli_value *v = cli_get(cmd, keyword);

	return v ? (struct port_range){ v->range[0], v->range[1] } : (struct port_range){ 0 };
}

static struct match cli_match(const struct cli_command *cmd)
{
	const struct cli_value *mark = cli_get(cmd, "fwmark"), *source = cli_get(cmd, "from");
	struct match match = {
		.mark = mark ? mark->range[0] : 0,
		.mark_mask = mark ? mark->range[1] : 0,
		.dport = cli_ports(cmd, "dport"),
		.sport = cli_ports(cmd, "sport"),
		.protocol = cli_number(cmd, "ipproto", 0),
		.has_dscp = !!cli_get(cmd, "dscp"),
		.dscp = cli_number(cmd, "dscp", 0),
	};

	if (source && source->prefix.len)
		match.source = source->prefix;
	snprintf(match.iif.name, sizeof(match.iif.name), "%s", cli_word(cmd, "iif") ?: "");
	return match;
}

struct steer_spec cli_steer_spec(const struct cli_command *cmd)
{
	const struct prefix *prefix = &cli_get(cmd, "prefix")->prefix;

	return (struct steer_spec){
		.traffic = { *prefix, { cli_table(cmd) }, cli_match(cmd) },
		.metric = MAX(cli_number(cmd, "metric", 0), steer_default_metric(prefix)),
		.policy = cli_policy_key(cmd),
		.service =
			cli_get(cmd, "service") ? cli_get(cmd, "service")->sid : (struct sid){ 0 },
	};
}

/* Whether "steer add" made @steer. Other rules belong to "protect" or to backup paths. */
static bool is_configured(const struct steer *steer)
{
	return steer && steer->policy && !steer->importers;
}

static bool edit(const struct ctl_request *req)
{
	const struct steer_spec spec = cli_steer_spec(req->cmd);
	const struct steer *steer = steer_find(model_of(req), &spec.traffic);

	if (!cli_check_existence(req, is_configured(steer), prefix_str(&spec.traffic.prefix)))
		return false;
	return steer_set(model_of(req), &spec, req->err);
}

static bool del(const struct ctl_request *req)
{
	const struct steer_spec spec = cli_steer_spec(req->cmd);
	struct steer *steer = steer_find(model_of(req), &spec.traffic);
	const char *prefix = prefix_str(&spec.traffic.prefix);

	if (!steer && destination_find(model_of(req), &spec.traffic.prefix))
		return invalid(req->err, "there is no steer \"%s\"; its route comes from BGP",
			       prefix);
	if (steer && steer->importers)
		return invalid(req->err, "\"%s\" is imported by a backup path; change that",
			       prefix);
	if (!cli_check_existence(
		    req, is_configured(steer) && cli_matches_policy(req->cmd, &steer->policy->key),
		    prefix))
		return false;
	steer_delete(model_of(req), steer);
	colored_work(model_of(req));
	return true;
}

bool cli_matches_steer(const struct cli_command *cmd, const struct steer *steer)
{
	const struct cli_value *prefix = cli_get(cmd, "prefix");

	return (!prefix || prefix_equal(&prefix->prefix, &steer->key.prefix)) &&
	       (!cli_get(cmd, "table") || cli_table(cmd) == steer->key.realm.table);
}

static void print_steer(struct out *o, const struct model *m, const struct steer *steer)
{
	const struct realm *realm = &steer->key.realm;
	struct err ignored;
	const uint32_t table = realm_table(m, realm, &ignored);

	out_row(o, NULL);
	out_word(o, "prefix", prefix_str(&steer->key.prefix));
	if (steer->key.class)
		out_match(o, &steer->key.class->key.match);
	out_policy_key(o, &steer->policy->key);
	out_sid(o, "service", steer->service ? &steer->service->sid : &(struct sid){ 0 });
	if (!realm->table)
		out_uint(o, "network", realm->network);
	if (table)
		out_uint(o, "table", table);
	out_uint(o, "metric", steer->metric);
	out_flag(o, "imported", steer->importers);
	if (o->opt.json || o->opt.details)
		out_str(o, "origin", steer->importers ? "backup" : "cli");
	out_state(o, steer_reason(steer));
	out_close(o);
}

static void print_keyed(const struct ctl_request *req, const void *queued)
{
	const struct steer *steer;
	struct row_key key;

	memcpy(&key, queued, sizeof(key));
	steer = key.is_colored ? NULL : steer_by_key(model_of(req), &key.steer);
	if (key.is_colored)
		print_colored_row(req->out, model_of(req), &key.colored);
	else if (steer && steer->policy)
		print_steer(req->out, model_of(req), steer);
}

static const struct ctl_listing listing = { sizeof(struct row_key), print_keyed };

static bool list_colored(const struct ctl_request *req, const struct colored_row *row)
{
	return ctl_list(req, &listing, &(struct row_key){ true, .colored = *row });
}

static bool show(const struct ctl_request *req)
{
	const uint32_t origins = cli_number(req->cmd, "origin", UINT32_MAX);
	const struct steer *steer;

	for_each_hashed(steer, model_of(req)->steers) {
		if (!steer->policy || !(origins & (steer->importers ? FROM_BACKUP : FROM_CLI)) ||
		    !cli_matches_steer(req->cmd, steer) ||
		    !cli_matches_policy(req->cmd, &steer->policy->key))
			continue;
		if (!ctl_list(req, &listing, &(struct row_key){ .steer = steer->key }))
			return false;
	}
	return !(origins & FROM_BGP) || colored_rows(req, list_colored);
}

void config_route(struct config_writer *w, const struct steer *steer)
{
	config_number(w, "table", steer->key.realm.table, TABLE_MAIN);
	config_number(w, "metric", steer->metric, steer_default_metric(&steer->key.prefix));
}

void steer_config(struct agent *agent, struct config_writer *w)
{
	const struct steer *steer;

	for_each_hashed(steer, agent->model.steers) {
		if (!is_configured(steer))
			continue;
		config_begin(w, "steer add");
		config_word(w, NULL, prefix_str(&steer->key.prefix));
		for (size_t i = 0; steer->key.class && i < MATCH_WORDS; i++)
			config_word(w, match_keyword(i),
				    match_format(&steer->key.class->key.match, i,
						 SCRATCH(MATCH_STRLEN)));
		config_put(w, " color %u endpoint %s", steer->policy->key.color,
			   addr_str(&steer->policy->key.endpoint));
		config_word(w, "service", steer->service ? sid_str(&steer->service->sid) : NULL);
		config_route(w, steer);
		config_end(w);
	}
}

const struct ctl_handler steer_handlers[] = {
	{ "steer", "add", edit },
	{ "steer", "replace", edit },
	{ "steer", "del", del },
	{ "steer", "show", show },
	{ 0 },
};
