// SPDX-License-Identifier: GPL-2.0
/* The node's SRv6 endpoint SIDs. */
#include "commands/node/node.h"
#include "commands/objects.h"
#include "policy/classifier.h"
#include "policy/usid.h"
#include "uapi/prefix_sid.h"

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

static bool read_csid(const struct cli_command *cmd, const struct prefix *given,
		      struct sid_shape *shape, struct err *err)
{
	const uint32_t block = cli_number(cmd, "lblen", USUAL_BLOCK);
	const bool has_len = given->len < SID_BITS && given->len > block;
	const struct prefix prefix = {
		given->addr,
		block + cli_number(cmd, "nflen", has_len ? given->len - block : USUAL_CSID)
	};

	if (block % 8 || prefix.len % 8 || prefix.len >= SID_BITS)
		return invalid(
			err,
			"\"lblen\" and \"nflen\" must be multiples of 8, and leave an argument");
	if (given->len < SID_BITS && given->len != prefix.len)
		return invalid(err, "lblen %u and nflen %u do not add up to the length of \"%s\"",
			       block, prefix.len - block, prefix_str(given));
	if (prefix_has_host_bits(&prefix))
		return invalid(err,
			       "\"%s\" is longer than lblen %u and nflen %u; give it as a prefix",
			       addr_str(&given->addr), block, prefix.len - block);
	shape->block = block;
	shape->argument = SID_BITS - prefix.len;
	return true;
}

static bool read_shape(const struct cli_command *cmd, enum action action, struct sid_shape *shape,
		       struct err *err)
{
	const struct prefix *given = &cli_get(cmd, "sid")->prefix;

	*shape = (struct sid_shape){ cli_number(cmd, "flavors", 0),
				     .argument = SID_BITS - given->len };
	if (action > ACTION_END_X && shape->flavors & ~FLAVOR_NEXT_CSID)
		return invalid(err, "only End and End.X have psp, usp and usd");
	if (shape->flavors & FLAVOR_NEXT_CSID && !read_csid(cmd, given, shape, err))
		return false;
	if (!shape->block && (cli_get(cmd, "lblen") || cli_get(cmd, "nflen")))
		return invalid(err, "\"lblen\" and \"nflen\" need \"flavors next-csid\"");
	if (SID_BITS - shape->argument < SRPCC_MIN_PREFIX_LEN)
		return invalid(err, "a SID has at least %d bits before its argument",
			       SRPCC_MIN_PREFIX_LEN);
	return true;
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

	spec->sid = sid_from_in6(&cli_get(cmd, "sid")->prefix.addr.v6);
	spec->action = action;
	spec->table = action_has_table(action) ? cli_table(cmd) : 0;
	if (nexthop)
		spec->nexthop = cli_get(cmd, nexthop)->addr;
	snprintf(spec->dev, sizeof(spec->dev), "%s", cli_word(cmd, "dev") ?: "");
	return read_shape(cmd, action, &spec->shape, err);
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

static void print_shape(struct out *o, struct sid_shape shape)
{
	if (shape.argument)
		out_uint(o, "prefix_len", SID_BITS - shape.argument);
	if (shape.flavors) {
		out_sequence(o, "flavors", ",");
		for (uint32_t i = 0; flavor_words[i]; i++)
			if (shape.flavors & BIT(i))
				out_str(o, NULL, flavor_words[i]);
		out_close(o);
	}
	if (shape.block) {
		out_uint(o, "lblen", shape.block);
		out_uint(o, "nflen", SID_BITS - shape.block - shape.argument);
	}
}

static void print_endpoint(struct out *o, const struct model *m, const struct local_sid *sid)
{
	const struct local_spec *spec = &sid->spec;

	out_sid(o, "sid", &spec->sid);
	if (spec->sid.kind == SID_LABEL && spec->action == ACTION_BINDING)
		out_str(o, "action", "binding");
	else
		out_str(o, "action", action_name(spec->action));
	print_shape(o, usid_shape(m, sid));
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
	print_endpoint(o, m, sid);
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

static void config_flavors(struct config_writer *w, const struct sid_shape *shape)
{
	const char *lead = " flavors ";

	for (uint32_t i = 0; flavor_words[i]; i++) {
		if (shape->flavors & BIT(i)) {
			config_put(w, "%s%s", lead, flavor_words[i]);
			lead = ",";
		}
	}
	if (shape->block)
		config_number(w, "lblen", shape->block, USUAL_BLOCK);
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
		if (spec->shape.argument)
			config_put(w, "/%d", SID_BITS - spec->shape.argument);
		config_word(w, "action", action_name(spec->action));
		config_flavors(w, &spec->shape);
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
