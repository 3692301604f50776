// SPDX-License-Identifier: GPL-2.0
/* "route get": the policy and the segment list that a packet would take, or why none. */
#include "commands/failover/failover.h"
#include "commands/objects.h"
#include "commands/steer/colored.h"
#include "dataplane/trace.h"

static struct prefix host_prefix(struct addr addr)
{
	return (struct prefix){ addr, addr.family ? 8 * addr_size(&addr) : 0 };
}

static struct traffic packet_of(const struct cli_command *cmd)
{
	const struct addr none = { 0 };
	struct traffic packet = {
		host_prefix(cli_addr(cmd, "address", none)),
		{ cli_table(cmd) },
		{ .mark = cli_number(cmd, "fwmark", 0),
		  .source = host_prefix(cli_addr(cmd, "from", none)),
		  .dport.first = cli_number(cmd, "dport", 0),
		  .sport.first = cli_number(cmd, "sport", 0),
		  .protocol = cli_number(cmd, "ipproto", 0),
		  .dscp = cli_number(cmd, "dscp", 0) },
	};

	snprintf(packet.match.iif.name, sizeof(packet.match.iif.name), "%s",
		 cli_word(cmd, "iif") ?: "");
	return packet;
}

/* A rule without selectors is closer than one with them. Otherwise the longer prefix is. */
static bool is_closer(const struct steer *a, const struct steer *b)
{
	if (!a->key.class != !b->key.class)
		return !a->key.class;
	return a->key.prefix.len > b->key.prefix.len;
}

/* Returns the steering rule that comes closest to taking @packet, or NULL if none covers it. */
static const struct steer *closest_steer(const struct model *m, const struct traffic *packet)
{
	const struct steer *steer, *best = NULL;

	for_each_hashed(steer, m->steers) {
		if (steer->key.realm.table != packet->realm.table ||
		    !prefix_covers(&steer->key.prefix, &packet->prefix.addr))
			continue;
		if (!best || is_closer(steer, best))
			best = steer;
	}
	return best;
}

static const char *why_not_matched(const struct steer *steer)
{
	if (steer_reason(steer))
		return steer_reason(steer);
	return steer->key.class ? "only for other selectors" : "another route comes first";
}

static void explain_unsteered(struct model *m, const struct traffic *packet, struct err *why)
{
	const struct steer *steer = closest_steer(m, packet);
	const int colored_len = explain_colored(m, &packet->prefix.addr, packet->realm.table, why);

	if (colored_len > (steer && !steer->key.class ? (int)steer->key.prefix.len : -1))
		return;
	if (!steer)
		err_set(why, ERR_INVALID, "no steering covers it");
	else if (steer->policy && policy_reason(steer->policy))
		err_set(why, ERR_INVALID,
			"%s is steered to color %u endpoint %s, which is down: %s",
			prefix_str(&steer->key.prefix), steer->policy->key.color,
			addr_str(&steer->policy->key.endpoint), policy_reason(steer->policy));
	else
		err_set(why, ERR_INVALID, "%s is steered, but %s", prefix_str(&steer->key.prefix),
			why_not_matched(steer));
}

static const char *drop_reason(const struct policy *policy)
{
	if (!policy->active)
		return "it is dropped, since the policy has no valid path";
	if (policy->active->state == PATH_STANDBY)
		return "it is dropped while the primary lives";
	return NULL;
}

static const char *origin_of(const struct trace *trace)
{
	const struct steer *steer;

	if (trace->colored)
		return "bgp";
	DL_FOREACH(trace->policy->steers, steer)
		if (steer->importers && prefix_equal(&steer->key.prefix, &trace->prefix))
			return "backup";
	return "cli";
}

static void print_lists(struct out *o, const struct trace *trace)
{
	const struct path *path = trace->policy ? trace->policy->active : NULL;
	struct segment buf[MAX_LIST_SEGMENTS];

	out_array(o, "lists");
	for (uint32_t i = 0; path && i < path->spec->nlists; i++) {
		const struct seglist list = path_actual_list(path, i, buf);

		if (!path->lists[i].valid || (trace->list && trace->list != &path->lists[i]))
			continue;
		out_row(o, "list");
		out_segments(o, "segments", &list);
		out_sid(o, "psid", &list.psid);
		out_uint(o, "weight", list.weight);
		out_close(o);
	}
	out_close(o);
}

static bool get(const struct ctl_request *req)
{
	const struct traffic packet = packet_of(req->cmd);
	const struct addr *source = &packet.match.source.addr;
	struct out *o = req->out;
	struct trace trace;
	struct err why;

	if (!agent_of(req)->dataplane || !req->client)
		return invalid(req->err, "\"route\" cannot be used here");
	if ((source->family && source->family != packet.prefix.addr.family) ||
	    (!source->family && packet.match.iif.name[0]))
		return invalid(req->err, "give \"from\" with an address of the same family");
	if (!dataplane_trace(agent_of(req)->dataplane, &packet, &trace, req->err))
		return false;
	out_row(o, NULL);
	out_word(o, "address", addr_str(&packet.prefix.addr));
	out_flag(o, "steered", trace.policy || trace.failover);
	out_str(o, "route", trace.routed ? prefix_str(&trace.prefix) : NULL);
	if (trace.policy) {
		out_policy_key(o, &trace.policy->key);
		out_str(o, "name", trace.policy->active ? trace.policy->active->spec->name : NULL);
		out_sid(o, "service", trace.service ? &trace.service->sid : &(struct sid){ 0 });
		if (trace.colored || o->opt.json)
			out_str(o, "origin", origin_of(&trace));
		out_str(o, "reason", drop_reason(trace.policy));
	} else if (trace.failover) {
		out_failover(o, trace.failover);
	} else {
		explain_unsteered(model_of(req), &packet, &why);
		out_addr(o, "via", &trace.via);
		out_str(o, "dev", trace.dev[0] ? trace.dev : NULL);
		out_str(o, "error", trace.routed ? NULL : req->err->msg);
		out_str(o, "reason", why.msg);
	}
	print_lists(o, &trace);
	out_close(o);
	return true;
}

const struct ctl_handler route_handlers[] = {
	{ "route", "get", get },
	{ 0 },
};
