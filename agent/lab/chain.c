// SPDX-License-Identifier: GPL-2.0
/* The table of functions and forwarders, and the chains that can be made from it. */
#include "lab/lab.h"

/* An entry of the table: a function at its forwarder or, without @is_function, a forwarder. */
struct lab_entry {
	bool is_function;
	uint32_t id;
	struct addr forwarder;
	struct sid sid;
	struct lab_entry *prev, *next;
};

static bool same_key(const struct lab_entry *a, const struct lab_entry *b)
{
	return a->is_function == b->is_function && a->id == b->id &&
	       addr_equal(&a->forwarder, &b->forwarder);
}

static struct lab_entry entry_of(const struct cli_command *cmd)
{
	return (struct lab_entry){ cli_get(cmd, "id"), cli_number(cmd, "id", 0),
				   cli_get(cmd, "forwarder")->addr };
}

static struct lab_entry *find(const struct lab *lab, const struct lab_entry *like)
{
	struct lab_entry *entry;

	DL_FOREACH(lab->entries, entry)
		if (same_key(entry, like))
			break;
	return entry;
}

static void free_entry(struct lab *lab, struct lab_entry *entry)
{
	DL_DELETE(lab->entries, entry);
	free(entry);
}

void lab_free_entries(struct lab *lab)
{
	while (lab->entries)
		free_entry(lab, lab->entries);
}

static bool entry_add(const struct ctl_request *req)
{
	struct lab_entry given = entry_of(req->cmd), *entry;
	struct lab *lab = req->context;

	if (cli_get(req->cmd, "sid") || cli_get(req->cmd, "label") || !given.is_function) {
		if (!cli_sid_or_label(req->cmd, &given.sid, req->err))
			return false;
	}
	entry = find(lab, &given);
	if (!entry) {
		entry = malloc(sizeof(*entry));
		if (!entry)
			return no_memory(req->err);
		*entry = given;
		DL_APPEND(lab->entries, entry);
	}
	entry->sid = given.sid;
	return true;
}

static bool entry_del(const struct ctl_request *req)
{
	const struct lab_entry given = entry_of(req->cmd);
	struct lab_entry *entry = find(req->context, &given);

	if (!entry)
		return invalid(req->err, "the table has no such %s", req->cmd->object->name);
	free_entry(req->context, entry);
	return true;
}

static bool entry_show(const struct ctl_request *req)
{
	const struct lab *lab = req->context;
	const struct lab_entry *entry;

	DL_FOREACH(lab->entries, entry) {
		if (entry->is_function != cli_is(req->cmd, "function", "show"))
			continue;
		out_row(req->out, NULL);
		if (entry->is_function)
			out_uint(req->out, "id", entry->id);
		out_addr(req->out, "forwarder", &entry->forwarder);
		out_sid(req->out, sid_keyword(&entry->sid), &entry->sid);
		out_close(req->out);
	}
	return true;
}

static struct sid forwarder_sid(const struct lab *lab, const struct addr *addr)
{
	const struct lab_entry key = { .forwarder = *addr };
	const struct lab_entry *entry = find(lab, &key);

	return entry ? entry->sid : (struct sid){ 0 };
}

static bool suits(const struct lab *lab, const struct lab_entry *entry,
		  const struct lab_chain_query *query, uint32_t id)
{
	const struct sid egress = forwarder_sid(lab, &query->endpoint);
	const struct sid own = forwarder_sid(lab, &entry->forwarder);
	const enum chain_form form = query->chain.form;

	if (!entry->is_function || entry->id != id || addr_equal(&entry->forwarder, &query->avoid))
		return false;
	if (egress.kind && own.kind && sid_plane(&egress) != sid_plane(&own))
		return false;
	if (!form_has_sids(form))
		return true;
	if (!own.kind)
		return false;
	return form_is_compact(form) || entry->sid.kind;
}

/* Returns the next usable instance of function @i after @entry, or the first if that is NULL. */
static const struct lab_entry *next_instance(const struct lab *lab,
					     const struct lab_chain_query *query, uint32_t i,
					     const struct lab_entry *entry)
{
	for (entry = entry ? entry->next : lab->entries; entry; entry = entry->next)
		if (suits(lab, entry, query, query->chain.functions.ids[i]))
			break;
	return entry;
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
				    const struct lab_entry *const *entries, struct segment *buf)
{
	const struct sid egress = forwarder_sid(lab, &query->endpoint);
	struct seglist list = { PLANE_MPLS, .weight = 1, .segs = buf };
	const struct chain *chain = &query->chain;
	struct addr at = { 0 };

	for (uint32_t i = 0; i < chain->functions.count; i++) {
		if (!addr_equal(&at, &entries[i]->forwarder))
			append(&list, buf, chain, nai_of_node(&entries[i]->forwarder),
			       forwarder_sid(lab, &entries[i]->forwarder));
		at = entries[i]->forwarder;
		if (!form_is_compact(chain->form))
			append(&list, buf, chain, segment_of_function(entries[i]->id).nai,
			       entries[i]->sid);
	}
	if (egress.kind && !addr_equal(&at, &query->endpoint))
		append(&list, buf, chain, nai_of_node(&query->endpoint), egress);
	return list;
}

struct functions lab_find_chains(const struct lab *lab, const struct lab_chain_query *query,
				 struct cli_lists *found)
{
	const struct functions *wanted = &query->chain.functions;
	const struct lab_entry *entries[MAX_CHAIN_FUNCTIONS];
	struct functions failed = { 0 };
	uint32_t pos = wanted->count;

	for (uint32_t i = 0; i < wanted->count; i++) {
		entries[i] = next_instance(lab, query, i, NULL);
		if (!entries[i])
			failed.ids[failed.count++] = wanted->ids[i];
	}
	/* Try each combination of instances in turn, varying the last function fastest. */
	for (found->count = 0; !failed.count && pos && found->count < MAX_PATH_LISTS;
	     found->count++) {
		found->lists[found->count] =
			route_through(lab, query, entries, found->segs[found->count]);
		for (pos = wanted->count; pos; pos--) {
			entries[pos - 1] = next_instance(lab, query, pos - 1, entries[pos - 1]);
			if (entries[pos - 1])
				break;
			entries[pos - 1] = next_instance(lab, query, pos - 1, NULL);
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
	if (form_has_sids(query->chain.form))
		spec->plane = buf->lists[0].plane;
	else if (!spec->plane)
		spec->plane = spec->key.endpoint.family == AF_INET ? PLANE_MPLS : PLANE_SRV6;
	buf->lists[0].plane = spec->plane;
	if (!psid)
		buf->lists[0].psid = before;
	else if (psid->instead)
		buf->lists[0].psid = sid_zero(spec->plane);
	else
		buf->lists[0].psid = psid->sid;
	spec->chain = &query->chain;
	spec->lists = buf->lists;
	spec->nlists = 1;
	return true;
}

const struct ctl_handler lab_table_handlers[] = {
	{ "function", "add", entry_add },
	{ "function", "del", entry_del },
	{ "function", "show", entry_show },
	{ "forwarder", "add", entry_add },
	{ "forwarder", "del", entry_del },
	{ "forwarder", "show", entry_show },
	{ 0 },
};
