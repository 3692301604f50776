// SPDX-License-Identifier: GPL-2.0
#include "commands/policy/show.h"

#include "commands/objects.h"
#include "commands/policy/grammar.h"
#include "commands/policy/spec.h"
#include "lib/log.h"
#include "pcep/print.h"
#include "policy/delivery.h"
#include "policy/local.h"
#include "policy/resolve.h"
#include "policy/steer.h"

void out_main_list(struct out *o, const struct path *path)
{
	struct segment buf[MAX_LIST_SEGMENTS];
	struct seglist list = { 0 };

	if (path && path->spec->nlists)
		list = path_actual_list(path, path_main_list(path), buf);
	out_segments(o, "segments", &list);
	out_sid(o, "psid", &list.psid);
}

/* JSON always has what goes on the wire for SRv6, and text only if that is shorter. */
static void print_compressed(struct out *o, struct model *m, const struct path *path, uint32_t i)
{
	struct resolved resolved;
	struct err ignored;

	if (!path || path->spec->plane != PLANE_SRV6 || !path->lists[i].valid ||
	    !resolve_list(m, path->spec, i, &resolved, &ignored)) {
		out_str(o, "compressed", NULL);
		return;
	}
	if (!o->opt.json && resolved.wire.count == resolved.count)
		return;
	out_sequence(o, "compressed", ",");
	for (uint32_t n = 0; n < resolved.wire.count; n++)
		out_str(o, NULL, in6_format(&resolved.wire.entries[n], SCRATCH(ADDR_STRLEN)));
	out_close(o);
}

static void print_binding(struct out *o, const struct path *path)
{
	out_sid(o, "bsid", path && path->binding ? &path->binding->spec.sid : &(struct sid){ 0 });
}

/* Prints what every policy has, in columns. */
static void print_columns(struct out *o, const struct policy *policy)
{
	const struct path *active = policy->active;

	out_uint(o, "color", policy->key.color);
	out_stop(o);
	out_addr(o, "endpoint", &policy->key.endpoint);
	out_stop(o);
	out_str(o, "state", active ? "up" : "down");
	out_stop(o);
	out_str(o, "name", (active ?: policy->paths)->spec->name);
	out_stop(o);
	out_main_list(o, active);
	print_binding(o, active);
	out_stop(o);
}

static void print_remarks(struct out *o, const struct policy *policy)
{
	const struct path *active = policy->active;

	out_flag(o, "dropping", !active && policy->nexthop_id);
	out_flag(o, "standby", active && active->state == PATH_STANDBY);
	out_str(o, "reason", policy_reason(policy));
}

void out_policy(struct out *o, const struct policy *policy)
{
	print_columns(o, policy);
	print_remarks(o, policy);
}

void out_path(struct out *o, const struct path *path)
{
	const struct lsp_status lsp = pcc_status(path);
	const struct path_spec *spec = path->spec;
	const uint64_t now_ms = monotonic_ms();

	out_word(o, "name", spec->name);
	out_uint(o, "preference", spec->preference);
	out_str(o, "origin",
		path_is_operators(path) ? "config" :
		path->configured	? "on-demand" :
					  "pcep");
	out_state(o, path_reason(path));
	out_flag(o, "active", path->state == PATH_ACTIVE);
	out_flag(o, "standby", path->state == PATH_STANDBY);
	out_flag(o, "replicating", path == policy_secondary(path->policy, path->policy->active));
	out_str(o, "plane", plane_name(spec->plane));
	out_flag(o, "dynamic", spec->dynamic);
	out_flag(o, "reduced", spec->reduced);
	out_flag(o, "drop_upon_invalid", spec->drop_upon_invalid);
	out_str(o, "explicit_null", spec->enlp ? enlp_words[spec->enlp] : NULL);
	print_binding(o, path);
	out_uint(o, "plsp_id", lsp.plsp_id);
	out_str(o, "delegated_to", lsp.delegate ? lsp.delegate->config.name : NULL);
	out_flag(o, "orphan", lsp.orphan);
	if ((lsp.lost || lsp.orphan) && lsp.expires_ms)
		out_uint(o, "expires", (MAX(lsp.expires_ms, now_ms) - now_ms + 999) / 1000);
	out_str(o, "policy_name", spec->policy_name);
	out_str(o, "alias", spec->alias);
}

static void print_lists(struct out *o, struct model *m, const struct path *path)
{
	struct segment buf[MAX_LIST_SEGMENTS];

	out_array(o, "lists");
	for_each_list(path, i) {
		const struct list_state *state = &path->lists[i];
		const struct seglist list = path_actual_list(path, i, buf);

		out_row(o, "list");
		out_segments(o, "segments", &list);
		out_sid(o, "psid", &list.psid);
		print_compressed(o, m, path, i);
		out_uint(o, "weight", list.weight);
		if (state->learnt_mtu)
			out_uint(o, "learnt_mtu", state->learnt_mtu);
		out_state(o, state->valid ? NULL : state->reason);
		if (o->opt.stats)
			out_counter(o, m->backend->count_list(m, state));
		if (state->probe)
			out_probe(o, state->probe);
		out_close(o);
	}
	out_close(o);
}

static void print_paths(struct out *o, struct model *m, const struct policy *policy)
{
	const struct path *path;

	out_array(o, "paths");
	DL_FOREACH(policy->paths, path) {
		out_row(o, "path");
		out_path(o, path);
		if (path->spec->constraints)
			pcep_print_constraints(o, path->spec->constraints);
		out_protection(o, path->spec->protection);
		print_lists(o, m, path);
		out_close(o);
	}
	out_close(o);
}

static void print_returning(struct out *o, struct model *m, const struct policy *policy)
{
	const struct local_sid *psid;

	if (!o->opt.details && !o->opt.json) {
		DL_FOREACH(policy->returning, psid) {
			out_sid(o, "reverse", &psid->spec.sid);
			if (o->opt.stats)
				out_uint(o, "reverse_packets",
					 m->backend->count_sid(m, psid).packets);
		}
		return;
	}
	out_array(o, "reverse");
	DL_FOREACH(policy->returning, psid) {
		out_row(o, "reverse");
		out_sid(o, "psid", &psid->spec.sid);
		out_str(o, "name", psid->name);
		if (o->opt.stats)
			out_counter(o, m->backend->count_sid(m, psid));
		out_close(o);
	}
	out_close(o);
}

static const char *steering_warning(const struct policy *policy)
{
	const struct steer *steer;

	DL_FOREACH(policy->steers, steer)
		if (steer->warning)
			return steer->warning;
	return NULL;
}

static const char *mtu_warning(const struct policy *policy, char *buf, size_t size)
{
	if (!policy->active || !policy->mtu || policy->mtu >= IPV6_MIN_MTU)
		return NULL;
	snprintf(buf, size, "its header leaves %u octets, so it %s", policy->mtu,
		 policy->fragments ?
			 "fragments longer IPv6 packets, which only srpcc's eBPF joins again" :
			 "drops IPv6 packets that no host can be told to shorten");
	return buf;
}

static const char *pce_warning(const struct path *path)
{
	const struct lsp_status lsp = path ? pcc_status(path) : (struct lsp_status){ 0 };

	if (lsp.outdated)
		return "no PCE has computed its segments since its last edit";
	if (lsp.orphan && lsp.expires_ms)
		return "no PCE controls its segments, which will go at the state time-out";
	return NULL;
}

static void print_warning(struct out *o, const struct model *m, const struct policy *policy)
{
	const char *const warnings[] = {
		out_policy_probes(o, policy), mtu_warning(policy, SCRATCH(ERR_MAX), ERR_MAX),
		steering_warning(policy),     delivery_warning(m, policy),
		pce_warning(policy->active),
	};
	char all[ARRAY_SIZE(warnings) * ERR_MAX];
	size_t len = 0;

	for (size_t i = 0; i < ARRAY_SIZE(warnings) && len < sizeof(all); i++)
		if (warnings[i])
			len += snprintf(all + len, sizeof(all) - len, "%s%s", len ? "; " : "",
					warnings[i]);
	out_str(o, "warning", len ? all : NULL);
}

static void print_row(struct out *o, struct model *m, const struct policy *policy)
{
	const bool details = o->opt.details || o->opt.json;

	out_row(o, NULL);
	print_columns(o, policy);
	print_compressed(o, m, policy->active, policy->active ? path_main_list(policy->active) : 0);
	if (o->opt.stats) {
		out_counter(o, m->backend->count_policy(m, policy));
		out_path_figures(o, policy->active ?: policy->paths);
	}
	if (details && policy->nexthop_id) {
		out_uint(o, "nhid", policy->nexthop_id);
		out_uint(o, "mtu", policy->mtu);
		out_flag(o, "fragments", policy->fragments);
	}
	out_flag(o, "unsteered", !policy_is_steered(policy));
	print_remarks(o, policy);
	print_warning(o, m, policy);
	print_returning(o, m, policy);
	if (details)
		print_paths(o, m, policy);
	out_close(o);
}

static bool has_match(const struct cli_command *cmd, const struct policy *policy)
{
	const struct path *path;

	DL_FOREACH(policy->paths, path)
		if (cli_matches_path(cmd, path))
			return true;
	return false;
}

struct row_key {
	struct policy_key policy;
	struct out_columns columns;
};

static void print_keyed(const struct ctl_request *req, const void *arg)
{
	const struct row_key *key = arg;
	const struct policy *policy = policy_find(model_of(req), &key->policy);

	req->out->columns = key->columns;
	if (policy && policy->paths)
		print_row(req->out, model_of(req), policy);
}

static bool is_listed(const struct ctl_request *req, const struct policy *policy)
{
	return !policy->key.tail && has_match(req->cmd, policy);
}

/* Finds the columns' widths by printing each line into a buffer that is thrown away. */
static struct out_columns measure_columns(const struct ctl_request *req)
{
	const struct policy *policy;
	struct out trial = { 0 };
	char *text = NULL;
	size_t size;

	trial.file = req->out->opt.json ? NULL : open_memstream(&text, &size);
	for_each_hashed(policy, trial.file ? model_of(req)->policies : NULL) {
		if (!is_listed(req, policy))
			continue;
		rewind(trial.file);
		out_row(&trial, NULL);
		print_columns(&trial, policy);
		out_close(&trial);
	}
	if (trial.file)
		fclose(trial.file);
	free(text);
	return trial.columns;
}

bool policy_show(const struct ctl_request *req)
{
	static const struct ctl_listing listing = { sizeof(struct row_key), print_keyed };
	struct row_key key = { .columns = measure_columns(req) };
	const struct policy *policy;

	for_each_hashed(policy, model_of(req)->policies) {
		key.policy = policy->key;
		if (is_listed(req, policy) && !ctl_list(req, &listing, &key))
			return false;
	}
	return true;
}
