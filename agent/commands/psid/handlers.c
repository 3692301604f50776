// SPDX-License-Identifier: GPL-2.0
#include "commands/objects.h"
#include "commands/psid/psid.h"
#include "policy/allocate.h"
#include "policy/psid.h"

static struct local_sid *find(const struct ctl_request *req, const struct sid *value)
{
	struct local_sid *psid = local_sid_find(model_of(req), value);

	return psid && psid->spec.action == ACTION_PSID ? psid : NULL;
}

static bool check_combination(const struct cli_command *cmd, struct err *err)
{
	const struct cli_value *psid = cli_get(cmd, "psid");
	const uint32_t plane = sid_plane(&psid->sid) - PLANE_SRV6;
	const bool reverse = cli_get(cmd, "reverse");
	const bool color = cli_get(cmd, "color"), endpoint = cli_get(cmd, "endpoint");

	if (color != reverse || endpoint != reverse)
		return invalid(err, "give all of \"reverse color N endpoint ADDR\"");
	if (!cli_get(cmd, "protects") && (cli_get(cmd, "skew") || cli_get(cmd, "revert")))
		return invalid(err, "\"skew\" and \"revert\" need \"protects\"");
	if (!psid->instead && cli_number(cmd, "plane", plane) != plane)
		return invalid(err, "\"%s\" is not of that plane", psid->word);
	return true;
}

/*
 * Allocates a Path Segment, by default from the locator unless the node has only an SRLB. A
 * line of the file must get the same value each time, so the value is reserved under the line's
 * name, or else under its position among the lines without one.
 */
static bool allocate(const struct ctl_request *req, struct sid *sid)
{
	struct model *m = model_of(req);
	const bool mpls = !m->node.locator.addr.family && m->node.srlb.first;
	const enum plane plane = PLANE_SRV6 + cli_number(req->cmd, "plane", mpls);
	const char *name = cli_name(req->cmd, "name");
	char owner[RESERVATION_OWNER_SIZE];

	/* The control character keeps these owners apart from the names of paths. */
	if (name)
		snprintf(owner, sizeof(owner), "\t%s", name);
	else if (!req->client)
		snprintf(owner, sizeof(owner), "\n%u", agent_of(req)->unnamed_psids++);
	if (!sid_allocate(m, req->client ? NULL : owner, plane, ERR_NO_PSID, sid, req->err))
		return false;
	agent_of(req)->allocated = *sid;
	if (!req->client && !sid_reserve(m, owner, sid))
		return no_memory(req->err);
	return true;
}

static bool refuse_held_for_pce(const struct local_sid *psid, struct err *err)
{
	return invalid(err, "Path Segment \"%s\" is held for a PCE", sid_str(&psid->spec.sid));
}

static bool edit(const struct ctl_request *req)
{
	const struct cli_command *cmd = req->cmd;
	const struct cli_value *value = cli_get(cmd, "psid"), *primary = cli_get(cmd, "protects");
	const struct policy_key reverse = cli_policy_key(cmd);
	struct local_spec spec = { value->sid, ACTION_PSID };
	const struct local_sid *psid;

	if (!check_combination(cmd, req->err))
		return false;
	if (value->instead && !allocate(req, &spec.sid))
		return false;
	psid = find(req, &spec.sid);
	if (psid && !psid->psid.configured && cli_is(cmd, "psid", "add"))
		return refuse_held_for_pce(psid, req->err);
	if (primary)
		spec.selector = (struct selector_spec){
			primary->sid, cli_number(cmd, "skew", DEFAULT_SKEW_US),
			cli_revert(cmd, "revert", DEFAULT_SELECTOR_REVERT)
		};
	if (!cli_check_existence(req, psid, sid_str(&spec.sid)))
		return false;
	if (!psid_set(model_of(req), &spec, cli_name(cmd, "name"),
		      cli_get(cmd, "reverse") ? &reverse : NULL, req->err))
		return false;
	if (value->instead && req->client) {
		out_begin(req->out);
		out_row(req->out, NULL);
		out_sid(req->out, "psid", &spec.sid);
		out_close(req->out);
		out_finish(req->out);
	}
	return true;
}

static bool del(const struct ctl_request *req)
{
	const struct sid *value = &cli_get(req->cmd, "psid")->sid;
	struct local_sid *psid = find(req, value);

	if (!cli_check_existence(req, psid, sid_str(value)))
		return false;
	if (psid->users)
		return refuse_held_for_pce(psid, req->err);
	psid_delete(model_of(req), psid);
	return true;
}

void out_selector(struct out *o, const struct local_sid *secondary)
{
	const struct sid *primary = &secondary->spec.selector.primary;

	out_sid(o, "protects", primary);
	out_sid(o, "selected", secondary->psid.selected ? &secondary->spec.sid : primary);
	out_uint(o, "switches", secondary->psid.switches);
}

static void print_psid(struct out *o, struct model *m, const struct local_sid *psid)
{
	const struct policy *reverse = psid->psid.reverse;

	out_row(o, NULL);
	out_sid(o, "psid", &psid->spec.sid);
	out_str(o, "name", psid->name);
	out_state(o, local_sid_reason(m, psid));
	out_str(o, "warning", psid->warning);
	out_flag(o, "for_pce", psid->users);
	if (psid->spec.selector.primary.kind)
		out_selector(o, psid);
	if (o->opt.stats)
		out_counter(o, m->backend->count_sid(m, psid));
	if (o->opt.stats && (psid->psid.reflected || o->opt.json))
		out_uint(o, "probes", psid->psid.reflected);
	if (reverse) {
		out_row(o, "reverse");
		out_policy_key(o, &reverse->key);
		out_state(o, policy_reason(reverse));
		if (o->opt.stats)
			out_counter(o, m->backend->count_policy(m, reverse));
		out_close(o);
	}
	out_close(o);
}

static void print_keyed(const struct ctl_request *req, const void *key)
{
	const struct local_sid *psid = find(req, key);

	if (psid)
		print_psid(req->out, model_of(req), psid);
}

static bool show(const struct ctl_request *req)
{
	static const struct ctl_listing listing = { sizeof(struct sid), print_keyed };
	const struct cli_value *value = cli_get(req->cmd, "psid");
	struct model *m = model_of(req);
	const struct local_sid *psid;

	m->backend->poll_selectors(m);
	if (value) {
		psid = find(req, &value->sid);
		if (!cli_check_existence(req, psid, sid_str(&value->sid)))
			return false;
		print_psid(req->out, m, psid);
		return true;
	}
	for_each_hashed(psid, m->sids)
		if (psid->spec.action == ACTION_PSID && !ctl_list(req, &listing, &psid->spec.sid))
			return false;
	return true;
}

void psid_config(struct agent *agent, struct config_writer *w)
{
	const struct local_sid *psid;

	for_each_hashed(psid, agent->model.sids) {
		const struct selector_spec *selector = &psid->spec.selector;

		if (!psid->psid.configured)
			continue;
		config_begin(w, "psid add");
		config_word(w, NULL, sid_str(&psid->spec.sid));
		config_word(w, "name", psid->name);
		if (psid->psid.bound_by_operator)
			config_put(w, " reverse color %u endpoint %s",
				   psid->psid.reverse->key.color,
				   addr_str(&psid->psid.reverse->key.endpoint));
		if (selector->primary.kind) {
			config_word(w, "protects", sid_str(&selector->primary));
			if (selector->skew_us != DEFAULT_SKEW_US)
				config_put(w, " skew %.10g", selector->skew_us / 1e3);
			config_revert(w, "revert", selector->revert, DEFAULT_SELECTOR_REVERT);
		}
		config_end(w);
	}
}

const struct ctl_handler psid_handlers[] = {
	{ "psid", "add", edit },
	{ "psid", "replace", edit },
	{ "psid", "del", del },
	{ "psid", "show", show },
	{ 0 },
};
