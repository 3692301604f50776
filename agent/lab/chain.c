// SPDX-License-Identifier: GPL-2.0
/* The table of functions and forwarders, and the chains that can be made from it. */
#include "lab/lab.h"

/* A function at its forwarder or, without @is_function, the forwarder itself. */
struct lab_stop {
	bool is_function;
	uint32_t id;
	struct addr forwarder;
	struct sid sid;
	struct lab_stop *prev, *next;
};

static bool same_place(const struct lab_stop *a, const struct lab_stop *b)
{
	return a->is_function == b->is_function && a->id == b->id &&
	       addr_equal(&a->forwarder, &b->forwarder);
}

static struct lab_stop stop_of(const struct cli_command *cmd)
{
	return (struct lab_stop){ cli_get(cmd, "id"), cli_number(cmd, "id", 0),
				  cli_get(cmd, "forwarder")->addr };
}

static struct lab_stop *find(const struct lab *lab, const struct lab_stop *like)
{
	struct lab_stop *stop;

	DL_FOREACH(lab->stops, stop)
		if (same_place(stop, like))
			break;
	return stop;
}

static void forget(struct lab *lab, struct lab_stop *stop)
{
	DL_DELETE(lab->stops, stop);
	free(stop);
}

void lab_forget_stops(struct lab *lab)
{
	while (lab->stops)
		forget(lab, lab->stops);
}

static bool stop_add(const struct ctl_request *req)
{
	struct lab_stop given = stop_of(req->cmd), *stop;
	struct lab *lab = req->context;

	if ((cli_get(req->cmd, "sid") || cli_get(req->cmd, "label") || !given.is_function) &&
	    !cli_sid_or_label(req->cmd, &given.sid, req->err))
		return false;
	stop = find(lab, &given);
	if (!stop) {
		stop = malloc(sizeof(*stop));
		if (!stop)
			return no_memory(req->err);
		*stop = given;
		DL_APPEND(lab->stops, stop);
	}
	stop->sid = given.sid;
	return true;
}

static bool stop_del(const struct ctl_request *req)
{
	const struct lab_stop given = stop_of(req->cmd);
	struct lab_stop *stop = find(req->context, &given);

	if (!stop)
		return invalid(req->err, "the table has no such %s", req->cmd->object->name);
	forget(req->context, stop);
	return true;
}

static bool stop_show(const struct ctl_request *req)
{
	const struct lab *lab = req->context;
	const struct lab_stop *stop;

	DL_FOREACH(lab->stops, stop) {
		if (stop->is_function != cli_is(req->cmd, "function", "show"))
			continue;
		out_row(req->out, NULL);
		if (stop->is_function)
			out_uint(req->out, "id", stop->id);
		out_addr(req->out, "forwarder", &stop->forwarder);
		out_sid(req->out, sid_keyword(&stop->sid), &stop->sid);
		out_close(req->out);
	}
	return true;
}

static struct sid forwarder_sid(const struct lab *lab, const struct addr *addr)
{
	const struct lab_stop *stop = find(lab, &(struct lab_stop){ .forwarder = *addr });

	return stop ? stop->sid : (struct sid){ 0 };
}

static bool suits(const struct lab *lab, const struct lab_stop *stop,
		  const struct lab_chain_query *query, uint32_t id)
{
	const enum chain_form form = query->chain.form;

	return stop->is_function && stop->id == id &&
	       !addr_equal(&stop->forwarder, &query->avoid) &&
	       (!form_has_sids(form) || (forwarder_sid(lab, &stop->forwarder).kind &&
					 (form_is_compact(form) || stop->sid.kind)));
}

/* The instance of function @i that follows @stop, or with NULL the first. */
static const struct lab_stop *next_instance(const struct lab *lab,
					    const struct lab_chain_query *query, uint32_t i,
					    const struct lab_stop *stop)
{
	for (stop = stop ? stop->next : lab->stops; stop; stop = stop->next)
		if (suits(lab, stop, query, query->chain.functions.ids[i]))
			break;
	return stop;
}

static void append(struct seglist *list, struct segment *buf, const struct chain *chain,
		   struct nai nai, struct sid sid)
{
	if (list->count < MAX_LIST_SEGMENTS)
		buf[list->count++] =
			(struct segment){ form_has_sids(chain->form) ? sid : (struct sid){ 0 },
					  nai };
	if (form_has_sids(chain->form))
		list->plane = sid_plane(&sid);
}

static struct seglist route_through(const struct lab *lab, const struct lab_chain_query *query,
				    const struct lab_stop *const *stops, struct segment *buf)
{
	const struct sid egress = forwarder_sid(lab, &query->endpoint);
	struct seglist list = { PLANE_MPLS, .weight = 1, .segs = buf };
	const struct chain *chain = &query->chain;
	struct addr at = { 0 };

	for (uint32_t i = 0; i < chain->functions.count; i++) {
		if (!addr_equal(&at, &stops[i]->forwarder))
			append(&list, buf, chain, nai_of_node(&stops[i]->forwarder),
			       forwarder_sid(lab, &stops[i]->forwarder));
		at = stops[i]->forwarder;
		if (!form_is_compact(chain->form))
			append(&list, buf, chain, segment_of_function(stops[i]->id).nai,
			       stops[i]->sid);
	}
	if (egress.kind && !addr_equal(&at, &query->endpoint))
		append(&list, buf, chain, nai_of_node(&query->endpoint), egress);
	return list;
}

struct functions lab_find_chains(const struct lab *lab, const struct lab_chain_query *query,
				 struct cli_lists *found)
{
	const struct functions *wanted = &query->chain.functions;
	const struct lab_stop *stops[MAX_CHAIN_FUNCTIONS];
	struct functions failed = { 0 };
	uint32_t turning = wanted->count;

	for (uint32_t i = 0; i < wanted->count; i++)
		if (!(stops[i] = next_instance(lab, query, i, NULL)))
			failed.ids[failed.count++] = wanted->ids[i];
	/* Like an odometer, with the last function turning fastest. */
	for (found->count = 0; !failed.count && turning && found->count < MAX_PATH_LISTS;
	     found->count++) {
		found->lists[found->count] =
			route_through(lab, query, stops, found->segs[found->count]);
		for (turning = wanted->count; turning; turning--) {
			stops[turning - 1] =
				next_instance(lab, query, turning - 1, stops[turning - 1]);
			if (stops[turning - 1])
				break;
			stops[turning - 1] = next_instance(lab, query, turning - 1, NULL);
		}
	}
	return failed;
}

bool lab_route_chain(const struct ctl_request *req, struct path_spec *spec,
		     struct lab_chain_query *query, struct cli_lists *buf)
{
	const struct cli_value *psid = cli_get(req->cmd, "psid");
	const struct sid before = spec->nlists ? spec->lists[0].psid : (struct sid){ 0 };
	struct functions failed;

	*query = (struct lab_chain_query){ spec->chain ? *spec->chain : cli_chain(req->cmd),
					   spec->key.endpoint,
					   cli_addr(req->cmd, "avoid", (struct addr){ 0 }) };
	query->chain.form = cli_number(req->cmd, "form", query->chain.form);
	if (cli_get(req->cmd, "functions"))
		query->chain.functions = cli_chain(req->cmd).functions;
	failed = lab_find_chains(req->context, query, buf);
	if (!buf->count)
		return invalid(req->err, "the table has no forwarder that will do for function %s",
			       functions_str(&failed));
	if (form_has_sids(query->chain.form) || !spec->plane)
		spec->plane = form_has_sids(query->chain.form)	   ? buf->lists[0].plane :
			      spec->key.endpoint.family == AF_INET ? PLANE_MPLS :
								     PLANE_SRV6;
	buf->lists[0].plane = spec->plane;
	buf->lists[0].psid = !psid ? before : psid->instead ? sid_zero(spec->plane) : psid->sid;
	spec->chain = &query->chain;
	spec->lists = buf->lists;
	spec->nlists = 1;
	return true;
}

const struct ctl_handler lab_table_handlers[] = {
	{ "function", "add", stop_add },
	{ "function", "del", stop_del },
	{ "function", "show", stop_show },
	{ "forwarder", "add", stop_add },
	{ "forwarder", "del", stop_del },
	{ "forwarder", "show", stop_show },
	{ 0 },
};
