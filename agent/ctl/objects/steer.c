// SPDX-License-Identifier: GPL-2.0
#include "ctl/objects/objects.h"

struct steer_spec cli_steer_spec(const struct cli_command *cmd)
{
	const struct prefix *prefix = &cli_get(cmd, "prefix")->prefix;

	return (struct steer_spec){
		.traffic = { *prefix, { cli_table(cmd) } },
		.metric = MAX(cli_number(cmd, "metric", 0), steer_default_metric(prefix)),
		.policy = cli_policy_key(cmd),
	};
}

static bool is_listed(const struct steer *steer)
{
	return steer && steer->policy && !steer->importers;
}

static bool edit(const struct ctl_request *req)
{
	const struct steer_spec spec = cli_steer_spec(req->cmd);

	return check_existence(req, is_listed(steer_find(model_of(req), &spec.traffic)),
			       prefix_str(&spec.traffic.prefix)) &&
	       steer_set(model_of(req), &spec, req->err);
}

static bool del(const struct ctl_request *req)
{
	const struct steer_spec spec = cli_steer_spec(req->cmd);
	struct steer *steer = steer_find(model_of(req), &spec.traffic);
	const char *prefix = prefix_str(&spec.traffic.prefix);

	if (steer && steer->importers)
		return invalid(req->err, "\"%s\" is imported by a backup path; change that",
			       prefix);
	if (!check_existence(req,
			     is_listed(steer) && cli_matches_policy(req->cmd, &steer->policy->key),
			     prefix))
		return false;
	steer_delete(model_of(req), steer);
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
	const uint32_t table = realm_table(m, realm, &(struct err){ 0 });

	out_row(o, NULL);
	out_word(o, "prefix", prefix_str(&steer->key.prefix));
	if (steer->key.class)
		out_match(o, &steer->key.class->key.match);
	out_policy_key(o, &steer->policy->key);
	if (!realm->table)
		out_uint(o, "network", realm->network);
	if (table)
		out_uint(o, "table", table);
	out_uint(o, "metric", steer->metric);
	out_flag(o, "imported", steer->importers);
	out_state(o, steer_reason(steer));
	out_close(o);
}

static bool show(const struct ctl_request *req)
{
	const struct steer *steer;

	for_each_hashed(steer, model_of(req)->steers)
		if (steer->policy && cli_matches_steer(req->cmd, steer) &&
		    cli_matches_policy(req->cmd, &steer->policy->key))
			print_steer(req->out, model_of(req), steer);
	return true;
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
		if (!is_listed(steer))
			continue;
		config_begin(w, "steer add");
		config_put(w, " %s color %u endpoint %s", prefix_str(&steer->key.prefix),
			   steer->policy->key.color, addr_str(&steer->policy->key.endpoint));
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
