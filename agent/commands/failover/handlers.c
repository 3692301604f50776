// SPDX-License-Identifier: GPL-2.0
/* A source's protected prefixes, and the failovers of sources and backup ingresses. */
#include "commands/objects.h"

#include "policy/backup.h"

static const char *const side_names[] = { "primary", "backup" };

static bool read_sides(const struct cli_command *cmd, struct failover_key *key, struct err *err)
{
	for (enum side side = 0; side < SIDES; side++) {
		const unsigned int group = !cli_get_in(cmd, side_names[side], 0);
		const struct cli_value *via = cli_get_in(cmd, "via", group);
		const struct cli_value *dev = cli_get_in(cmd, "dev", group);

		if (!cli_get_in(cmd, side_names[side], group) || !via || !dev)
			return invalid(err, "missing \"%s via ADDR dev DEV\"", side_names[side]);
		key->via[side].addr = via->addr;
		snprintf(key->via[side].dev, sizeof(key->via[side].dev), "%s", dev->word);
	}
	return cmd->ngroups == SIDES || invalid(err, "give one \"primary\" and one \"backup\"");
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
	return check_existence(req, steer && steer->failover, prefix_str(&spec.traffic.prefix)) &&
	       steer_set(model_of(req), &spec, req->err);
}

static bool del(const struct ctl_request *req)
{
	const struct steer_spec spec = cli_steer_spec(req->cmd);
	struct steer *steer = steer_find(model_of(req), &spec.traffic);

	if (!check_existence(req, steer && steer->failover, prefix_str(&spec.traffic.prefix)))
		return false;
	steer_delete(model_of(req), steer);
	return true;
}

const struct addr *failover_primary(const struct failover *f)
{
	return failover_is_source(f) ? &f->key.via[SIDE_PRIMARY].addr : &f->key.watched;
}

const char *failover_cause(const struct failover *f)
{
	if (f->active == SIDE_PRIMARY)
		return NULL;
	return failover_fault(f, SIDE_PRIMARY) ?: "the primary is back, and waits";
}

void print_failover(struct out *o, const struct failover *f)
{
	const struct neighbor *via = f->key.via;

	out_addr(o, "primary", failover_primary(f));
	if (failover_is_source(f)) {
		out_str(o, "primary_dev", via[SIDE_PRIMARY].dev);
		out_addr(o, "backup", &via[SIDE_BACKUP].addr);
		out_str(o, "backup_dev", via[SIDE_BACKUP].dev);
	}
	out_str(o, "active", side_names[f->active]);
	out_str(o, "cause", failover_cause(f));
	out_uint(o, "switches", f->switches);
}

static const char *warning_of(const struct failover *f)
{
	const struct peer *peer = f->peers[SIDE_PRIMARY];

	if (!peer)
		return "no BFD session watches the primary; see \"bfd add\"";
	if (peer->status.state != BFD_UP && !peer->status.failed)
		return "the BFD session with the primary is not up";
	return failover_fault(f, SIDE_BACKUP) ? "the backup is down" : NULL;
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
	print_failover(o, steer->failover);
	out_revert(o, "revert", steer->failover->key.revert);
	out_str(o, "warning", warning_of(steer->failover));
	out_close(o);
}

static bool protect_show(const struct ctl_request *req)
{
	static const struct ctl_listing listing = { sizeof(struct steer_key), print_protected };
	const struct steer *steer;

	for_each_hashed(steer, model_of(req)->steers)
		if (steer->failover && cli_matches_steer(req->cmd, steer) &&
		    !ctl_list(req, &listing, &steer->key))
			return false;
	return true;
}

static bool is_selected(const struct cli_command *cmd, const struct failover *f)
{
	const struct addr primary = cli_addr(cmd, "primary", *failover_primary(f));

	return addr_equal(&primary, failover_primary(f));
}

static void print_counters(struct out *o, struct model *m, const struct failover *f)
{
	for (enum side side = 0; side < SIDES; side++) {
		out_row(o, side == SIDE_PRIMARY ? "to_primary" : "to_backup");
		out_counter(o, m->backend->count_side(m, f, side));
		out_close(o);
	}
}

static bool failover_show(const struct ctl_request *req)
{
	struct model *m = model_of(req);
	const struct failover *f;
	struct out *o = req->out;

	for_each_hashed(f, m->failovers) {
		if (!is_selected(req->cmd, f))
			continue;
		out_row(o, NULL);
		out_word(o, "role", failover_is_source(f) ? "source" : "backup-ingress");
		print_failover(o, f);
		out_revert(o, "revert", failover_revert_time(m, f));
		out_uint(o, failover_is_source(f) ? "prefixes" : "paths", f->users);
		if (f->nexthop_id)
			out_uint(o, "nhid", f->nexthop_id);
		out_str(o, "warning", f->reason ?: warning_of(f));
		if (o->opt.stats && failover_is_source(f))
			print_counters(o, m, f);
		out_close(o);
	}
	return true;
}

static bool revert(const struct ctl_request *req)
{
	const char *primary = cli_word(req->cmd, "primary");
	struct failover *f;
	bool any = false;

	for_each_hashed(f, model_of(req)->failovers) {
		const char *fault = failover_fault(f, SIDE_PRIMARY);

		any |= is_selected(req->cmd, f);
		if (is_selected(req->cmd, f) && fault)
			return invalid(req->err, "cannot go back to \"%s\": %s",
				       addr_str(failover_primary(f)), fault);
	}
	for_each_hashed(f, model_of(req)->failovers)
		if (is_selected(req->cmd, f))
			failover_revert(model_of(req), f);
	return any || !primary || invalid(req->err, "no failover has the primary \"%s\"", primary);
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
			config_put(w, " %s via %s", side_names[side],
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

const struct ctl_handler failover_handlers[] = {
	{ "protect", "add", edit },
	{ "protect", "replace", edit },
	{ "protect", "del", del },
	{ "protect", "show", protect_show },
	{ "failover", "show", failover_show },
	{ "failover", "revert", revert },
	{ 0 },
};
