// SPDX-License-Identifier: GPL-2.0
/* The requests that set up a path, with whatever it needs at other clients. */
#include "lab/lab.h"

#include "lib/log.h"

#define TAIL_NAME_SIZE (NAME_STRLEN + ADDR_STRLEN + 16)

/* Returns a tail's name at the egress, by which it is found again when its path is removed. */
static const char *tail_name(const struct lab_client *head, const char *name, uint32_t list,
			     char *buf)
{
	const int len = snprintf(buf, TAIL_NAME_SIZE, "%.200s@%s", name,
				 addr_str(&head->session.peer_addr));

	if (list)
		snprintf(buf + len, TAIL_NAME_SIZE - len, "/%u", list + 1);
	return buf;
}

/* Returns the client whose address is @endpoint, or else the only client other than @head. */
static const struct lab_client *find_egress(const struct lab_client *head,
					    const struct addr *endpoint, struct err *err)
{
	const struct lab_client *client = lab_client_find(head->lab, endpoint), *other;
	unsigned int others = 0;

	if (client)
		return client;
	DL_FOREACH(head->lab->clients, other) {
		if (other == head || other->session.state != PCEP_UP)
			continue;
		client = other;
		others++;
	}
	err_set(err, ERR_INVALID, "no client is known to be the egress %s; give \"egress\"",
		addr_str(endpoint));
	return others == 1 ? client : NULL;
}

/* draft-ietf-pce-sr-path-segment-03 section 5.1: asks the egress for the Path Segment of a list. */
static bool add_tail(struct lab_job *job, const struct lab_client *head,
		     const struct lab_client *egress, struct path_spec spec, uint32_t list,
		     struct err *err)
{
	struct pair_spec pair = spec.pair ? *spec.pair : (struct pair_spec){ 0 };
	struct seglist route = spec.lists[list];
	char name[TAIL_NAME_SIZE];

	/* Ordinary subobjects cannot name a chain's hops, and the egress does not need them. */
	if (spec.chain)
		route.count = 0;
	if (!pair.headend.family)
		pair.headend = head->session.peer_addr;
	pair.reverse = true;
	return lab_job_add(job, egress,
			   (struct path_spec){ { 0, spec.key.endpoint, .tail = 1 },
					       .name = tail_name(head, spec.name, list, name),
					       .plane = spec.plane,
					       .pair = &pair,
					       .nlists = 1,
					       .lists = &route },
			   err);
}

/*
 * Adds the step that creates a path. With @egress, steps that allocate its Path Segments go
 * first.
 */
static struct lab_step *add_path(struct lab_job *job, const struct lab_client *head,
				 const struct lab_client *egress, const struct path_spec *spec,
				 struct err *err)
{
	uint32_t from[MAX_PATH_LISTS];
	struct lab_step *step;

	for (uint32_t i = 0; i < spec->nlists; i++) {
		from[i] = egress && spec->lists[i].psid.kind ? lab_job_steps(job) : NO_STEP;
		if (from[i] != NO_STEP && !add_tail(job, head, egress, *spec, i, err))
			return NULL;
	}
	step = lab_job_add(job, head, *spec, err);
	for (uint32_t i = 0; step && i < spec->nlists; i++)
		step->psid_from[i] = from[i];
	return step;
}

void lab_allocate_for(struct lab_client *client, const struct lab_path *path)
{
	const struct color_choice no_color = { COLOR_NOWHERE };
	const struct lab_client *egress;
	struct lab_step *step;
	struct lab_job *job;
	struct err err;

	egress = find_egress(client, &path->spec->key.endpoint, &err);
	if (!egress)
		goto warn;
	job = lab_job_new(client->lab, no_color, &err);
	if (!job)
		goto warn;
	step = add_path(job, client, egress, path->spec, &err);
	if (!step)
		goto free_job;
	lab_release_for(client, path->spec->name);
	step->update = true;
	step->plsp_id = path->plsp_id;
	lab_job_start(job, NULL);
	return;

free_job:
	lab_job_free(job);
warn:
	log_warn("path %s gets no Path Segment: %s", path->spec->name, err.msg);
}

void lab_release_for(struct lab_client *client, const char *name)
{
	char buf[TAIL_NAME_SIZE];
	struct lab_client *egress;

	DL_FOREACH(client->lab->clients, egress) {
		for (uint32_t i = 0; egress != client && i < MAX_PATH_LISTS; i++) {
			const struct lab_path *tail =
				lab_path_find(egress, tail_name(client, name, i, buf));

			if (tail)
				lab_remove(egress, tail->plsp_id);
		}
	}
}

/* Builds a spec from the command, has @plan add the steps for it, and starts the job. */
static bool run_job(const struct ctl_request *req,
		    bool (*plan)(const struct ctl_request *req, struct lab_job *job,
				 struct path_spec spec))
{
	const struct cli_command *cmd = req->cmd;
	const struct cli_value *bsid = cli_get(cmd, "bsid");
	struct protection_buf buf;
	struct cli_lists lists;
	struct path_spec spec = {
		.key = { cli_number(cmd, "color", 0), cli_get(cmd, "endpoint")->addr },
		.name = cli_name(cmd, "name"),
		.preference = cli_number(cmd, "preference", DEFAULT_PREFERENCE),
		.drop_upon_invalid = cli_get(cmd, "drop-upon-invalid"),
		.protection = cli_protection(cmd, &buf),
		.lists = lists.lists,
	};
	struct lab_chain_query query;
	struct lab_job *job;

	if (cli_get(cmd, "functions")) {
		if (!lab_route_chain(req, &spec, &query, &lists))
			return false;
	} else {
		if (!cli_lists(cmd, &lists, req->err))
			return false;
		spec.nlists = lists.count;
		spec.plane = cli_plane(cmd, &lists, &spec.key.endpoint);
	}
	if (bsid) {
		spec.bsid_mode = bsid->instead ? SID_AUTO : SID_GIVEN;
		spec.bsid = bsid->sid;
	}
	job = lab_job_new(req->context, cli_color_choice(cmd), req->err);
	if (!job)
		return false;
	if (!plan(req, job, spec)) {
		lab_job_free(job);
		return false;
	}
	if (cli_get(cmd, "nowait"))
		lab_job_start(job, NULL);
	else
		lab_job_start(job, ctl_defer(req));
	return true;
}

static bool plan_path(const struct ctl_request *req, struct lab_job *job, struct path_spec spec)
{
	const struct lab_client *head = lab_the_client(req, "client"), *egress = NULL;
	bool allocates = cli_get(req->cmd, "egress");

	if (!head)
		return false;
	for (uint32_t i = 0; i < spec.nlists; i++)
		allocates |= sid_is_zero(&spec.lists[i].psid);
	if (allocates) {
		if (cli_get(req->cmd, "egress"))
			egress = lab_the_client(req, "egress");
		else
			egress = find_egress(head, &spec.key.endpoint, req->err);
		if (!egress)
			return false;
	}
	return add_path(job, head, egress, &spec, req->err);
}

bool lab_path_add(const struct ctl_request *req)
{
	return run_job(req, plan_path);
}

/* RFC 9059 section 5.1: each end gets the path that starts there, and the one that ends there. */
static bool plan_bidir(const struct ctl_request *req, struct lab_job *job, struct path_spec spec)
{
	const struct lab_client *near = lab_the_client(req, "client");
	const struct lab_client *far;
	struct lab *lab = req->context;
	struct seglist lists[2];
	struct pair_spec pair;

	if (!near)
		return false;
	far = lab_the_client(req, "egress");
	if (!far)
		return false;
	if (spec.nlists != ARRAY_SIZE(lists) || near == far)
		return invalid(req->err, "give two clients, and a list of segments for each way");
	for (uint32_t i = 0; i < ARRAY_SIZE(lists); i++) {
		lists[i] = spec.lists[i];
		lists[i].psid = lists[i].psid.kind ? lists[i].psid : sid_zero(spec.plane);
	}
	lab->last_association = lab->last_association % (UINT16_MAX - 1) + 1;
	spec.pair = &pair;
	pair = (struct pair_spec){ near->session.local_addr,
				   cli_addr(req->cmd, "source", near->session.peer_addr),
				   lab->last_association,
				   .co_routed = cli_get(req->cmd, "co-routed") };
	if (pair.headend.family != spec.key.endpoint.family)
		return invalid(req->err, "give a \"source\" of the endpoint's address family");
	spec.nlists = 1;
	spec.lists = &lists[0];
	if (!add_path(job, near, far, &spec, req->err))
		return false;
	spec.key.endpoint = pair.headend;
	pair.headend = cli_get(req->cmd, "endpoint")->addr;
	spec.lists = &lists[1];
	return add_path(job, far, near, &spec, req->err);
}

bool lab_bidir_add(const struct ctl_request *req)
{
	return run_job(req, plan_bidir);
}

/* The backup path is created first, so that the traffic is never unprotected. */
static bool plan_pair(const struct ctl_request *req, struct lab_job *job, struct path_spec spec)
{
	const struct lab_client *primary = lab_the_client(req, "client");
	const struct lab_client *backup;
	struct protection p = spec.protection ? *spec.protection : (struct protection){ 0 };
	const bool imports = protection_has_traffic(&p) || p.service.kind;

	if (!primary)
		return false;
	backup = lab_the_client(req, "backup");
	if (!backup)
		return false;
	if (spec.nlists != 2 || primary == backup)
		return invalid(req->err, "give two clients, each with one list of segments");
	p.always_active = cli_get(req->cmd, "always-active");
	p.primary = cli_addr(req->cmd, "primary", primary->session.peer_addr);
	spec.protection = &p;
	spec.nlists = 1;
	spec.lists++;
	if (!lab_job_add(job, backup, spec, req->err))
		return false;

	/* Only the protection TLV can tell the primary its traffic and service. */
	p = (struct protection){ true, .service = p.service, .nfecs = p.nfecs, .fecs = p.fecs };
	spec.protection = imports ? &p : NULL;
	spec.lists--;
	return lab_job_add(job, primary, spec, req->err);
}

bool lab_pair_add(const struct ctl_request *req)
{
	return run_job(req, plan_pair);
}
