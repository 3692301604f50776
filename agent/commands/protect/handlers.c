// SPDX-License-Identifier: GPL-2.0
/* The prefixes that a source sends to one of two ingresses. */
#include "commands/failover/failover.h"
#include "commands/objects.h"
#include "commands/steer/steer.h"

static bool read_sides(const struct cli_command *cmd, struct failover_key *key, struct err *err)
{
	for (enum side side = 0; side < SIDES; side++) {
		const unsigned int group = !cli_get_in(cmd, side_words[side], 0);
		const struct cli_value *via = cli_get_in(cmd, "via", group);
		const struct cli_value *dev = cli_get_in(cmd, "dev", group);

		if (!cli_get_in(cmd, side_words[side], group) || !via || !dev)
			return invalid(err, "missing \"%s via ADDR dev DEV\"", side_words[side]);
		key->via[side].addr = via->addr;
		snprintf(key->via[side].dev, sizeof(key->via[side].dev), "%s", dev->word);
	}
	if (cmd->ngroups != SIDES)
		return invalid(err, "give one \"primary\" and one \"backup\"");
	return true;
}

static bool edit(const struct ctl_request *req)
{
	const struct cli_command *cmd = req->cmd;
	struct failover_key key = { .revert = cli_revert(cmd, "revert", DEFAULT_SOURCE_REVERT) };
	struct steer_spec spec = cli_steer_spec(cmd);
	const struct steer *steer = steer_find(model_of(req), &spec.traffic);

	if (!read_sides(cmd, &key, req->err))
		return false;
	key.watched = cli_addr(cmd, "bfd", key.via[SIDE_PRIMARY].addr);
	spec.failover = &key;
	spec.source = cli_addr(cmd, "src", spec.source);
	if (!cli_check_existence(req, steer && steer->failover, prefix_str(&spec.traffic.prefix)))
		return false;
	return steer_set(model_of(req), &spec, req->err);
}

static bool del(const struct ctl_request *req)
{
	const struct steer_spec spec = cli_steer_spec(req->cmd);
	struct steer *steer = steer_find(model_of(req), &spec.traffic);

	if (!cli_check_existence(req, steer && steer->failover, prefix_str(&spec.traffic.prefix)))
		return false;
	steer_delete(model_of(req), steer);
	return true;
}

static void print_protected(const struct ctl_request *req, const void *key)
{
	const struct steer *steer = steer_by_key(model_of(req), key);
	struct out *o = req->out;

	if (!steer || !steer->failover)
		return;
	out_row(o, NULL);
	out_word(o, "prefix", prefix_str(&steer->key.prefix));
	out_uint(o, "table", steer->key.realm.table);
	out_addr(o, "src", &steer->source);
	out_state(o, steer_reason(steer));
	out_failover(o, steer->failover);
	out_revert(o, "revert", steer->failover->key.revert);
	out_str(o, "warning", failover_warning(steer->failover));
	out_close(o);
}

static bool show(const struct ctl_request *req)
{
	static const struct ctl_listing listing = { sizeof(struct steer_key), print_protected };
	const struct steer *steer;

	for_each_hashed(steer, model_of(req)->steers)
		if (steer->failover && cli_matches_steer(req->cmd, steer) &&
		    !ctl_list(req, &listing, &steer->key))
			return false;
	return true;
}

void protect_config(struct agent *agent, struct config_writer *w)
{
	const struct steer *steer;

	for_each_hashed(steer, agent->model.steers) {
		const struct failover_key *key = steer->failover ? &steer->failover->key : NULL;

		if (!key)
			continue;
		config_begin(w, "protect add");
		config_word(w, NULL, prefix_str(&steer->key.prefix));
		for (enum side side = 0; side < SIDES; side++) {
			config_put(w, " %s via %s", side_words[side],
				   addr_str(&key->via[side].addr));
			config_word(w, "dev", key->via[side].dev);
		}
		if (!addr_equal(&key->watched, &key->via[SIDE_PRIMARY].addr))
			config_addr(w, "bfd", &key->watched);
		config_revert(w, "revert", key->revert, DEFAULT_SOURCE_REVERT);
		config_addr(w, "src", &steer->source);
		config_route(w, steer);
		config_end(w);
	}
}

const struct ctl_handler protect_handlers[] = {
	{ "protect", "add", edit },
	{ "protect", "replace", edit },
	{ "protect", "del", del },
	{ "protect", "show", show },
	{ 0 },
};
