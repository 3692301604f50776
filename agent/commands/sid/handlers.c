// SPDX-License-Identifier: GPL-2.0
/* The node's SRv6 endpoint SIDs. */
#include "commands/node/node.h"
#include "commands/objects.h"
#include "policy/classifier.h"
#include "policy/local.h"

static const char *nexthop_keyword(enum action action)
{
	return action == ACTION_END_DX4 ? "nh4" : "nh6";
}

static bool takes_parameter(enum action action, const char *word)
{
	if (action_has_nexthop(action))
		return !strcmp(word, nexthop_keyword(action)) || !strcmp(word, "dev");
	return action_has_table(action) && !strcmp(word, "table");
}

static bool read_endpoint(const struct cli_command *cmd, struct local_spec *spec, struct err *err)
{
	static const char *const parameters[] = { "nh4", "nh6", "dev", "table" };
	const enum action action = cli_number(cmd, "action", 0);
	const char *nexthop = action_has_nexthop(action) ? nexthop_keyword(action) : NULL;

	for (size_t i = 0; i < ARRAY_SIZE(parameters); i++) {
		const char *word = parameters[i];

		if (cli_get(cmd, word) && !takes_parameter(action, word))
			return invalid(err, "%s takes no \"%s\"", action_name(action), word);
	}
	if (nexthop && !cli_get(cmd, nexthop))
		return invalid(err, "%s needs \"%s\"", action_name(action), nexthop);

	spec->sid = sid_from_in6(&cli_get(cmd, "sid")->addr.v6);
	spec->action = action;
	spec->table = action_has_table(action) ? cli_table(cmd) : 0;
	if (nexthop)
		spec->nexthop = cli_get(cmd, nexthop)->addr;
	snprintf(spec->dev, sizeof(spec->dev), "%s", cli_word(cmd, "dev") ?: "");
	return true;
}

/* "sid" shows the SIDs of paths and functions too, but does not edit them. */
static bool is_listed(const struct local_sid *sid)
{
	return sid && sid->spec.action != ACTION_PSID;
}

static bool edit(const struct ctl_request *req)
{
	struct local_spec spec = { 0 };
	const struct local_sid *sid;

	if (!read_endpoint(req->cmd, &spec, req->err))
		return false;
	sid = local_sid_find(model_of(req), &spec.sid);
	if (!cli_check_existence(req, sid && sid->spec.action < ACTION_PSID, sid_str(&spec.sid)))
		return false;
	return local_sid_set(model_of(req), &spec, NULL, req->err);
}

static bool del(const struct ctl_request *req)
{
	const struct sid *value = &req->cmd->values[0].sid;
	struct local_sid *sid = local_sid_find(model_of(req), value);

	if (!cli_check_existence(req, is_listed(sid), sid_str(value)))
		return false;
	if (sid->spec.action == ACTION_BINDING)
		return invalid(req->err, "\"%s\" is a binding SID; change its path",
			       sid_str(value));
	if (sid->spec.action == ACTION_FUNCTION)
		return invalid(req->err, "\"%s\" belongs to function %u", sid_str(value),
			       sid->spec.function);
	local_sid_delete(model_of(req), sid);
	return true;
}

static void print_endpoint(struct out *o, const struct local_sid *sid)
{
	const struct local_spec *spec = &sid->spec;

	out_sid(o, "sid", &spec->sid);
	if (spec->sid.kind == SID_LABEL && spec->action == ACTION_BINDING)
		out_str(o, "action", "binding");
	else
		out_str(o, "action", action_name(spec->action));
	if (action_has_nexthop(spec->action))
		out_addr(o, nexthop_keyword(spec->action), &spec->nexthop);
	if (spec->dev[0])
		out_str(o, "dev", spec->dev);
	if (action_has_table(spec->action))
		out_uint(o, "table", spec->table);
	if (spec->action == ACTION_BINDING)
		out_policy_key(o, &sid->binding.policy->key);
	if (spec->action == ACTION_FUNCTION)
		out_uint(o, "id", spec->function);
	out_str(o, "dataplane", dataplane_words[sid->in_kernel || spec->sid.kind == SID_LABEL]);
}

static void print_sid(struct out *o, struct model *m, const struct local_sid *sid)
{
	out_row(o, NULL);
	print_endpoint(o, sid);
	out_state(o, local_sid_reason(m, sid));
	out_str(o, "warning", sid->warning);
	if (o->opt.stats && !sid->in_kernel && sid->spec.action < ACTION_PSID)
		out_counter(o, m->backend->count_sid(m, sid));
	out_close(o);
}

static void print_keyed(const struct ctl_request *req, const void *key)
{
	const struct local_sid *sid = local_sid_find(model_of(req), key);

	if (is_listed(sid))
		print_sid(req->out, model_of(req), sid);
}

static bool show(const struct ctl_request *req)
{
	static const struct ctl_listing listing = { sizeof(struct sid), print_keyed };
	struct model *m = model_of(req);
	const struct local_sid *sid;

	if (req->cmd->nvalues) {
		const struct sid *value = &req->cmd->values[0].sid;

		sid = local_sid_find(m, value);
		if (!cli_check_existence(req, is_listed(sid), sid_str(value)))
			return false;
		print_sid(req->out, m, sid);
		return true;
	}
	for_each_hashed(sid, m->sids)
		if (is_listed(sid) && !ctl_list(req, &listing, &sid->spec.sid))
			return false;
	return true;
}

void sid_config(struct agent *agent, struct config_writer *w)
{
	const struct local_sid *sid;

	for_each_hashed(sid, agent->model.sids) {
		const struct local_spec *spec = &sid->spec;

		if (spec->action >= ACTION_PSID)
			continue;
		config_begin(w, "sid add");
		config_word(w, NULL, sid_str(&spec->sid));
		config_word(w, "action", action_name(spec->action));
		config_addr(w, nexthop_keyword(spec->action), &spec->nexthop);
		config_word(w, "dev", spec->dev[0] ? spec->dev : NULL);
		if (action_has_table(spec->action))
			config_number(w, "table", spec->table, TABLE_MAIN);
		config_end(w);
	}
}

const struct ctl_handler sid_handlers[] = {
	{ "sid", "add", edit },
	{ "sid", "replace", edit },
	{ "sid", "del", del },
	{ "sid", "show", show },
	{ 0 },
};
