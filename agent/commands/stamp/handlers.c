// SPDX-License-Identifier: GPL-2.0
/* STAMP's settings, and the figures that it gives policies and lists. */
#include "commands/objects.h"
#include "commands/stamp/stamp.h"

static bool set(const struct ctl_request *req)
{
	const struct cli_command *cmd = req->cmd;
	struct node node = model_of(req)->node;
	struct stamp_config *c = &node.stamp;

	c->probe = cli_number(cmd, "probe", c->probe - PROBE_OFF) + PROBE_OFF;
	c->interval_us = cli_number(cmd, "interval", c->interval_us);
	c->multiplier = cli_number(cmd, "multiplier", c->multiplier);
	c->reflector = cli_number(cmd, "reflector", c->reflector);
	c->rate = cli_number(cmd, "rate", c->rate);
	c->port = cli_number(cmd, "port", c->port);
	return node_set(model_of(req), &node, req->err);
}

static bool reset(const struct ctl_request *req)
{
	const struct stamp *stamp = agent_of(req)->stamp;
	struct probe *probe;

	for_each_hashed(probe, stamp ? stamp->probes : NULL)
		if (cli_matches_policy(req->cmd, &probe->path->spec->key))
			measurement_reset(&probe->measurement);
	return true;
}

static bool show(const struct ctl_request *req)
{
	const struct stamp_config *c = &model_of(req)->node.stamp;
	const struct stamp *stamp = agent_of(req)->stamp;
	struct out *o = req->out;

	out_row(o, NULL);
	out_str(o, "probe", probe_words[c->probe - PROBE_OFF]);
	out_real(o, "interval", c->interval_us / 1e3);
	out_uint(o, "multiplier", c->multiplier);
	out_str(o, "reflector", off_on_words[c->reflector]);
	out_uint(o, "rate", c->rate);
	out_uint(o, "port", c->port);
	if (o->opt.stats && stamp) {
		out_uint(o, "sessions", HASH_COUNT(stamp->probes));
		out_uint(o, "reflected", stamp->counters.reflected);
		out_uint(o, "malformed", stamp->counters.malformed);
		out_uint(o, "stray", stamp->counters.stray);
	}
	out_close(o);
	return true;
}

/* Prints @ns as microseconds, with one decimal. */
static void out_us(struct out *o, const char *key, int64_t ns)
{
	const int64_t tenths = ns / 100;

	out_real(o, key, (double)tenths / 10);
}

static void out_unknown(struct out *o, const char *key)
{
	out_str(o, key, o->opt.json ? NULL : "unknown");
}

/* The last figures of a list that has gone quiet would say that all is well. */
static void print_unknown_figures(struct out *o)
{
	static const char *const json_only[] = { "delay_min_us", "delay_max_us",
						 "delay_variation_us" };

	out_unknown(o, "lost");
	out_unknown(o, "loss_percent");
	out_unknown(o, "delay_mean_us");
	for (size_t i = 0; i < ARRAY_SIZE(json_only); i++)
		out_str(o, json_only[i], NULL);
}

static void print_figures(struct out *o, const struct figures *f)
{
	const uint64_t millionths =
		f->sent ? (uint64_t)((double)f->lost * 1e6 / (double)f->sent + 0.5) : 0;

	if (f->has_loss) {
		out_uint(o, "lost", f->lost);
		out_real(o, "loss_percent", (double)millionths / 1e4);
	}
	if (!f->samples)
		return;
	out_us(o, "delay_min_us", f->min_ns);
	out_us(o, "delay_mean_us", (int64_t)(f->sum_ns / f->samples));
	out_us(o, "delay_max_us", f->max_ns);
	out_us(o, "delay_variation_us", (int64_t)(f->step_sum_ns / MAX(f->steps, 1)));
}

/* A list that is out of use does not count, as long as the path has another. */
static bool is_unanswered(const struct path *path)
{
	for_each_list(path, i) {
		const struct list_state *list = &path->lists[i];

		if (!list->probe || !stamp_probe_is_unanswered(list->probe))
			continue;
		if (list->valid || path_reason(path))
			return true;
	}
	return false;
}

void out_path_figures(struct out *o, const struct path *path)
{
	struct figures figures = { 0 };

	if (is_unanswered(path)) {
		print_unknown_figures(o);
		return;
	}
	for_each_list(path, i)
		if (path->lists[i].probe)
			figures_add(&figures, &path->lists[i].probe->measurement);
	print_figures(o, &figures);
}

const char *out_policy_probes(struct out *o, const struct policy *policy)
{
	const bool unanswered = policy->active && is_unanswered(policy->active);
	const char *warning = NULL;
	const struct path *path;

	DL_FOREACH(policy->paths, path)
		if (!path_reason(path) && is_unanswered(path))
			warning = "the probes of a path that is not in use are not answered";
	if (unanswered)
		warning = "its probes are not answered, so it may be losing all its traffic";
	if (o->opt.json)
		out_flag(o, "unanswered", unanswered);
	return warning;
}

void out_probe(struct out *o, const struct probe *probe)
{
	const struct measurement *m = &probe->measurement;
	struct figures figures = { 0 };

	if (o->opt.stats && stamp_probe_is_unanswered(probe)) {
		print_unknown_figures(o);
		out_str(o, "forward_delay_us", NULL);
	} else if (o->opt.stats) {
		figures_add(&figures, m);
		print_figures(o, &figures);
		if (m->replies)
			out_us(o, "forward_delay_us", m->forward_ns);
	}
	if (o->opt.stats) {
		out_uint(o, "measured", m->sent);
		out_uint(o, "probes", m->probes);
		out_uint(o, "replies", m->replies);
		out_uint(o, "restarts", m->restarts);
	}
	out_str(o, "warning", stamp_probe_warning(probe));
}

void stamp_config(struct agent *agent, struct config_writer *w)
{
	const struct stamp_config *c = &agent->model.node.stamp;
	struct node preset;

	node_defaults(&preset);
	if (!memcmp(c, &preset.stamp, sizeof(*c)))
		return;
	config_begin(w, "stamp set");
	config_choice(w, "probe", probe_words, c->probe - PROBE_OFF, 0);
	if (c->interval_us != preset.stamp.interval_us)
		config_put(w, " interval %.10g", c->interval_us / 1e3);
	config_number(w, "multiplier", c->multiplier, preset.stamp.multiplier);
	config_choice(w, "reflector", off_on_words, c->reflector, false);
	config_number(w, "rate", c->rate, preset.stamp.rate);
	config_number(w, "port", c->port, preset.stamp.port);
	config_end(w);
}

const struct ctl_handler stamp_handlers[] = {
	{ "stamp", "set", set },
	{ "stamp", "reset", reset },
	{ "stamp", "show", show },
	{ 0 },
};
