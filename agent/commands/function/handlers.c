// SPDX-License-Identifier: GPL-2.0
/* The service functions that are attached to this node. */
#include "commands/function/function.h"
#include "commands/objects.h"
#include "policy/local.h"

static bool read_devices(const struct cli_command *cmd, struct function_spec *spec, struct err *err)
{
	const char *dev = cli_word(cmd, "dev"), *out = cli_word(cmd, "out"),
		   *in = cli_word(cmd, "in");

	if ((dev && (out || in)) || (!dev && (!out || !in)))
		return invalid(err, "give either \"dev\", or \"out\" and \"in\"");
	snprintf(spec->out.dev, sizeof(spec->out.dev), "%s", dev ?: out);
	snprintf(spec->in, sizeof(spec->in), "%s", dev ?: in);
	return true;
}

static bool edit(const struct ctl_request *req)
{
	const struct cli_command *cmd = req->cmd;
	struct function_spec spec = {
		.id = cli_number(cmd, "id", 0),
		.proxy = cli_number(cmd, "proxy", PROXY_NONE),
		.out.addr = cli_addr(cmd, "via", (struct addr){ 0 }),
		.policy = cli_policy_key(cmd),
		.bypass = cli_get(cmd, "bypass"),
	};

	if (!cli_get(cmd, "color") != !cli_get(cmd, "endpoint"))
		return invalid(req->err, "give both \"color\" and \"endpoint\"");
	if (!cli_sid_or_label(cmd, &spec.sid, req->err))
		return false;
	if (!read_devices(cmd, &spec, req->err))
		return false;
	if (!cli_check_existence(req, function_find(model_of(req), spec.id), cli_word(cmd, "id")))
		return false;
	return function_set(model_of(req), &spec, req->err);
}

static bool del(const struct ctl_request *req)
{
	struct function *f = function_find(model_of(req), cli_number(req->cmd, "id", 0));

	if (!cli_check_existence(req, f, cli_word(req->cmd, "id")))
		return false;
	function_delete(model_of(req), f);
	return true;
}

void out_function(struct out *o, const struct function *f)
{
	const char *sid_reason = f->sid ? f->sid->reason : NULL;

	out_uint(o, "id", f->spec.id);
	out_sid(o, sid_keyword(&f->spec.sid), &f->spec.sid);
	out_state(o, f->reason ?: sid_reason);
	out_flag(o, "bypassed", f->bypassed);
}

static void print_counters(struct out *o, struct model *m, const struct function *f)
{
	static const char *const keys[FUNCTION_COUNTERS] = { "to", "from", "bypassing", "dropped",
							     "unmatched" };

	for (enum function_counter which = 0; which < FUNCTION_COUNTERS; which++) {
		out_row(o, keys[which]);
		out_counter(o, m->backend->count_function(m, f, which));
		out_close(o);
	}
}

static const char *static_proxy_warning(struct model *m, const struct function *f)
{
	if (policy_reason(f->policy))
		return "its policy is down, so what comes back is dropped";
	if (m->backend->is_shared(m, f))
		return "several paths use it, and all go on by its one policy; a dynamic proxy would tell them apart";
	return NULL;
}

static void print_row(struct out *o, struct model *m, const struct function *f)
{
	struct segment buf[MAX_LIST_SEGMENTS];

	out_row(o, NULL);
	out_function(o, f);
	out_str(o, "proxy", proxy_words[f->spec.proxy]);
	out_str(o, "out", f->spec.out.dev);
	out_str(o, "in", f->spec.in);
	out_addr(o, "via", &f->spec.out.addr);
	out_flag(o, "bypass", f->spec.bypass);
	if (f->policy) {
		out_policy_key(o, &f->policy->key);
		out_str(o, "warning", static_proxy_warning(m, f));
	} else if (f->spec.proxy == PROXY_DYNAMIC) {
		const struct seglist cached = m->backend->cached_list(m, f, buf);

		out_segments(o, "segments", &cached);
		out_sid(o, "psid", &cached.psid);
		out_str(o, "warning",
			m->backend->count_function(m, f, FUNCTION_UNMATCHED).packets ?
				"it has sent back packets that matched none of the paths that share it, as NAT does; those were dropped" :
				NULL);
	}
	if (o->opt.stats)
		print_counters(o, m, f);
	out_close(o);
}

static bool show(const struct ctl_request *req)
{
	const struct cli_value *id = cli_get(req->cmd, "id");
	const struct function *f;

	if (id && !cli_check_existence(req, function_find(model_of(req), id->number), id->word))
		return false;
	for_each_hashed(f, model_of(req)->functions)
		if (!id || id->number == f->spec.id)
			print_row(req->out, model_of(req), f);
	return true;
}

void function_config(struct agent *agent, struct config_writer *w)
{
	const struct function *f;

	for_each_hashed(f, agent->model.functions) {
		const struct function_spec *spec = &f->spec;
		const bool pair = strcmp(spec->in, spec->out.dev) != 0;

		config_begin(w, "function add");
		config_put(w, " %u", spec->id);
		config_word(w, sid_keyword(&spec->sid), sid_str(&spec->sid));
		config_word(w, pair ? "out" : "dev", spec->out.dev);
		config_word(w, "in", pair ? spec->in : NULL);
		config_addr(w, "via", &spec->out.addr);
		config_choice(w, "proxy", proxy_words, spec->proxy, PROXY_NONE);
		if (f->policy)
			config_put(w, " color %u endpoint %s", spec->policy.color,
				   addr_str(&spec->policy.endpoint));
		if (spec->bypass)
			config_put(w, " bypass");
		config_end(w);
	}
}

const struct ctl_handler function_handlers[] = {
	{ "function", "add", edit },
	{ "function", "replace", edit },
	{ "function", "del", del },
	{ "function", "show", show },
	{ 0 },
};
