// SPDX-License-Identifier: GPL-2.0
#include "ctl/objects/objects.h"

#include "policy/steer.h"

static struct steer_key key_of(const struct cli_command *cmd)
{
	return (struct steer_key){ cli_get(cmd, "prefix")->prefix, cli_table(cmd) };
}

static bool edit(const struct ctl_request *req)
{
	struct steer_spec spec = { key_of(req->cmd), cli_policy_key(req->cmd) };

	spec.metric =
		MAX(cli_number(req->cmd, "metric", 0), steer_default_metric(&spec.key.prefix));
	return check_existence(req, steer_find(model_of(req), &spec.key),
			       prefix_str(&spec.key.prefix)) &&
	       steer_set(model_of(req), &spec, req->err);
}

static bool del(const struct ctl_request *req)
{
	const struct steer_key key = key_of(req->cmd);
	struct steer *steer = steer_find(model_of(req), &key);

	if (!check_existence(req, steer && cli_matches_policy(req->cmd, &steer->policy->key),
			     prefix_str(&key.prefix)))
		return false;
	steer_delete(model_of(req), steer);
	return true;
}

static bool matches(const struct cli_command *cmd, const struct steer *steer)
{
	const struct cli_value *prefix = cli_get(cmd, "prefix");

	return (!prefix || prefix_equal(&prefix->prefix, &steer->key.prefix)) &&
	       (!cli_get(cmd, "table") || cli_table(cmd) == steer->key.table) &&
	       cli_matches_policy(cmd, &steer->policy->key);
}

static bool show(const struct ctl_request *req)
{
	const struct steer *steer;
	struct out *o = req->out;

	for_each_hashed(steer, model_of(req)->steers) {
		if (!matches(req->cmd, steer))
			continue;
		out_row(o, NULL);
		out_word(o, "prefix", prefix_str(&steer->key.prefix));
		out_policy_key(o, &steer->policy->key);
		out_uint(o, "table", steer->key.table);
		out_uint(o, "metric", steer->metric);
		out_state(o, steer_reason(steer));
		out_close(o);
	}
	return true;
}

void steer_config(struct agent *agent, struct config_writer *w)
{
	const struct steer *steer;

	for_each_hashed(steer, agent->model.steers) {
		const struct policy_key *policy = &steer->policy->key;

		config_begin(w, "steer add");
		config_put(w, " %s color %u endpoint %s", prefix_str(&steer->key.prefix),
			   policy->color, addr_str(&policy->endpoint));
		config_number(w, "table", steer->key.table, TABLE_MAIN);
		config_number(w, "metric", steer->metric, steer_default_metric(&steer->key.prefix));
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
