// SPDX-License-Identifier: GPL-2.0
#include "commands/objects.h"

static const char *const state_words[] = {
	[BGP_IDLE] = "down",	     [BGP_CONNECTING] = "connecting",
	[BGP_OPEN_SENT] = "opening", [BGP_OPEN_CONFIRM] = "opening",
	[BGP_ESTABLISHED] = "up",
};

static const char *const family_words[] = { "ipv4", "ipv6", "vpn-ipv4", "vpn-ipv6" };

static bool edit(const struct ctl_request *req)
{
	const struct cli_command *cmd = req->cmd;
	const char *name = cli_name(cmd, "name");
	struct bgp *bgp = agent_of(req)->bgp;
	struct bgp_neighbor *neighbor = bgp_find(bgp, name);
	const struct addr none = { 0 };
	const struct neighbor_config config = {
		{ cli_addr(cmd, "address", none), cli_addr(cmd, "source", none),
		  cli_number(cmd, "port", BGP_PORT), cli_number(cmd, "as", 0) },
		cli_number(cmd, "stale-time", BGP_DEFAULT_STALE_TIME),
		cli_number(cmd, "limit", MAX_FEED_ROUTES),
	};

	if (!cli_check_existence(req, neighbor, name))
		return false;
	if (cli_is(cmd, "bgp", "reset"))
		bgp_session_reset(&neighbor->session, BGP_E_RESET);
	else if (cli_is(cmd, "bgp", "del"))
		bgp_delete(neighbor);
	else
		return bgp_set(bgp, name, &config, req->err);
	colored_work(model_of(req));
	return true;
}

static const char *warning_of(const struct feed *feed, struct err *text)
{
	if (feed->ignored)
		err_set(text, ERR_LIMIT,
			"%u coloured routes were past the limit, and are left to the daemon",
			feed->ignored);
	else if (feed->replaced)
		err_set(text, ERR_INVALID,
			"%u routes are ignored, since the daemon has replaced their next hop with a local address",
			feed->replaced);
	return feed->ignored || feed->replaced ? text->msg : NULL;
}

static void out_families(struct out *o, const char *key, unsigned int families)
{
	out_sequence(o, key, ",");
	for (enum route_family family = 0; family < ROUTE_FAMILIES; family++)
		if (families & BIT(family))
			out_str(o, NULL, family_words[family]);
	out_close(o);
}

static void print_neighbor(struct out *o, const struct bgp_neighbor *n, uint32_t inherited)
{
	const struct bgp_session *s = &n->session;
	const bool up = s->state == BGP_ESTABLISHED;
	struct err text;

	out_row(o, NULL);
	out_word(o, "name", n->name);
	out_addr(o, "address", &n->config.endpoint.address);
	out_uint(o, "as", n->config.endpoint.as);
	out_str(o, "state", state_words[s->state]);
	out_uint(o, "routes", n->feed->routes);
	out_uint(o, "steered", n->feed->steered);
	out_uint(o, "stale", n->feed->routes - n->feed->fresh);
	if (inherited || o->opt.json)
		out_uint(o, "inherited", inherited);
	out_str(o, "reason", up ? NULL : s->last_end);
	out_str(o, "warning", warning_of(n->feed, &text));
	if (o->opt.details || o->opt.json) {
		out_uint(o, "port", n->config.endpoint.port);
		out_addr(o, "source", &n->config.endpoint.source);
		out_uint(o, "stale_time", n->config.stale_time);
		out_uint(o, "limit", n->config.limit);
		out_uint(o, "hold_time", up ? s->hold_time : 0);
		out_families(o, "families", up ? s->peer.families : 0);
		out_flag(o, "synchronized", up && !n->awaited);
		out_str(o, "last_end", s->last_end);
	}
	if (o->opt.stats) {
		out_uint(o, "sessions", n->sessions);
		out_uint(o, "updates", n->updates);
		out_uint(o, "malformed", n->malformed);
		out_uint(o, "ignored", n->feed->ignored);
	}
	out_close(o);
}

static bool show(const struct ctl_request *req)
{
	const char *name = cli_name(req->cmd, "name");
	const struct bgp_neighbor *n;

	DL_FOREACH(bgp_neighbors(agent_of(req)->bgp), n)
		if (!name || !strcmp(name, n->name))
			print_neighbor(req->out, n,
				       model_of(req)->coloring.feeds[INHERITED_FEED].routes);
	return true;
}

void bgp_config(struct agent *agent, struct config_writer *w)
{
	const struct bgp_neighbor *n;

	DL_FOREACH(bgp_neighbors(agent->bgp), n) {
		const struct bgp_endpoint *to = &n->config.endpoint;

		config_begin(w, "bgp add");
		config_word(w, NULL, n->name);
		config_put(w, " address %s as %u", addr_str(&to->address), to->as);
		config_number(w, "port", to->port, BGP_PORT);
		config_addr(w, "source", &to->source);
		config_number(w, "stale-time", n->config.stale_time, BGP_DEFAULT_STALE_TIME);
		config_number(w, "limit", n->config.limit, MAX_FEED_ROUTES);
		config_end(w);
	}
}

const struct ctl_handler bgp_handlers[] = {
	{ "bgp", "add", edit },	  { "bgp", "replace", edit }, { "bgp", "del", edit },
	{ "bgp", "reset", edit }, { "bgp", "show", show },    { 0 },
};
