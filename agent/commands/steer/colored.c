// SPDX-License-Identifier: GPL-2.0
#include "commands/steer/colored.h"

#include "commands/agent.h"
#include "commands/common.h"

static bool is_selected(const struct ctl_request *req, const struct destination *dest,
			const struct colored_route *route, uint32_t table)
{
	const struct cli_command *cmd = req->cmd;
	struct verdict verdict;

	if (cli_get(cmd, "table") && cli_table(cmd) != table)
		return false;
	if (!cli_get(cmd, "color") && !cli_get(cmd, "endpoint"))
		return true;
	destination_explain(model_of(req), dest, route, table, &verdict);
	return cli_matches_policy(cmd, &verdict.policy);
}

static bool visit_destination(const struct ctl_request *req, const struct destination *dest,
			      bool (*visit)(const struct ctl_request *req,
					    const struct colored_row *row))
{
	for (uint32_t i = 0; i < dest->nroutes; i++) {
		const struct colored_route *route = &dest->routes[i];
		const struct advert *advert = route->advert;

		for (uint32_t t = 0; advert->attrs.ncolors && t < MAX(advert->ntables, 1); t++) {
			const struct colored_row row = { dest->prefix, route->rd,
							 advert->ntables ? advert->tables[t] : 0,
							 advert->attrs.feed, advert->attrs.family };

			if (is_selected(req, dest, route, row.table) && !visit(req, &row))
				return false;
		}
	}
	return true;
}

bool colored_rows(const struct ctl_request *req,
		  bool (*visit)(const struct ctl_request *req, const struct colored_row *row))
{
	const struct cli_value *prefix = cli_get(req->cmd, "prefix");
	const struct destination *dest;

	if (prefix) {
		dest = destination_find(model_of(req), &prefix->prefix);
		return !dest || visit_destination(req, dest, visit);
	}
	for_each_hashed(dest, model_of(req)->coloring.destinations)
		if (!visit_destination(req, dest, visit))
			return false;
	return true;
}

static void out_attributes(struct out *o, const struct colored_route *route)
{
	const struct attributes *attrs = &route->advert->attrs;

	out_addr(o, "next_hop", &attrs->nexthop);
	out_sequence(o, "colors", ",");
	for (uint32_t i = 0; i < attrs->ncolors; i++)
		out_uint(o, NULL, attrs->colors[i].value);
	out_close(o);
	if (!family_is_vpn(attrs->family))
		return;
	out_str(o, "rd", distinguisher_str(route->rd));
	out_sequence(o, "targets", ",");
	for (uint32_t i = 0; i < attrs->ntargets; i++)
		out_str(o, NULL, target_str(route->advert->targets[i]));
	out_close(o);
}

void print_colored_row(struct out *o, struct model *m, const struct colored_row *row)
{
	const struct route_key key = { &m->coloring.feeds[row->feed], row->family, row->rd };
	const struct destination *dest = destination_find(m, &row->prefix);
	const struct colored_route *route = colored_find(m, dest, &key);
	struct verdict verdict;

	if (!route)
		return;
	destination_explain(m, dest, route, row->table, &verdict);
	out_row(o, NULL);
	out_word(o, "prefix", prefix_str(&row->prefix));
	out_policy_key(o, &verdict.policy);
	out_sid(o, "service", &route->advert->attrs.service);
	if (row->table)
		out_uint(o, "table", row->table);
	out_uint(o, "metric", COLORED_METRIC);
	if (o->opt.json)
		out_flag(o, "imported", false);
	out_str(o, "origin", "bgp");
	out_str(o, "session", key.feed->name);
	out_flag(o, "stale", route_is_stale(m, route));
	if (row->feed != INHERITED_FEED && (o->opt.details || o->opt.json))
		out_attributes(o, route);
	out_state(o, verdict.why.msg[0] ? verdict.why.msg : NULL);
	out_close(o);
}

static bool explain_destination(struct model *m, const struct destination *dest, uint32_t table,
				struct err *why)
{
	const struct colored_route *shown = NULL;
	struct verdict verdict = { 0 };

	for (uint32_t i = 0; dest && i < dest->nroutes && !verdict.steered; i++) {
		const struct advert *advert = dest->routes[i].advert;

		if (!advert->attrs.ncolors || !advert_has_table(advert, table))
			continue;
		shown = &dest->routes[i];
		destination_explain(m, dest, shown, table, &verdict);
	}
	if (shown)
		err_set(why, ERR_INVALID, "BGP gives %s color %u endpoint %s, but %s%s",
			prefix_str(&dest->prefix), verdict.policy.color,
			addr_str(&verdict.policy.endpoint),
			verdict.steered ? "another route comes first" : "it is not steered: ",
			verdict.steered ? "" : verdict.why.msg);
	return shown;
}

int explain_colored(struct model *m, const struct addr *addr, uint32_t table, struct err *why)
{
	int len = 8 * (int)addr_size(addr);

	for (; len >= 0; len--) {
		const struct prefix prefix = prefix_make(*addr, len);

		if (explain_destination(m, destination_find(m, &prefix), table, why))
			break;
	}
	return len;
}
