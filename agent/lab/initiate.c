// SPDX-License-Identifier: GPL-2.0
/*
 * Commands that initiate paths. One may take several steps, at several clients:
 * each waits for the answer to the last, and a refusal undoes those before it.
 */
#include "lab/lab.h"

#include <stdlib.h>

#include "lib/digest.h"

#define MAX_STEPS 4

struct step {
	struct addr client;
	struct path_spec *spec;
	uint32_t plsp_id; /* once it has been answered */
};

struct job {
	struct lab *lab;
	struct ctl_client *caller;
	struct color_choice color;
	uint32_t count;
	uint32_t done;
	struct step steps[MAX_STEPS];
};

static struct addr headend_of(const struct lab_client *client, uint32_t family)
{
	const struct addr *peer = &client->session.peer_addr;

	return peer->family == family ? *peer : (struct addr){ .family = family };
}

static bool describe(const struct job *job, const struct lab_client *client,
		     const struct path_spec *spec, struct pcep_item *item, struct err *err)
{
	*item = (struct pcep_item){
		.lsp = { .flags = PCEP_LSP_DELEGATE | PCEP_LSP_ADMIN, .name = spec->name },
		.end_points = { headend_of(client, spec->key.endpoint.family), spec->key.endpoint },
	};
	if (spec->drop_upon_invalid)
		item->lsp.drop_upon_invalid = PCEP_SOME(true);
	if (spec->bsid_mode)
		item->lsp.binding =
			(struct pcep_binding){ sid_plane(&spec->bsid) ?: spec->plane, spec->bsid };
	lab_put_color(client, spec, job->color, item);
	return lab_put_lists(client, spec, item, err);
}

static void undo(const struct job *job, const struct step *step)
{
	struct lab_client *client = lab_client_find(job->lab, &step->client);
	struct pcep_item item = { .srp.remove = true,
				  .lsp = { .plsp_id = step->plsp_id, .flags = PCEP_LSP_DELEGATE } };
	struct err ignored;

	if (client && step->plsp_id)
		lab_send(client, PCEP_INITIATE, &item, NULL, NULL, &ignored);
}

static void job_free(struct job *job)
{
	for (uint32_t i = 0; i < job->count; i++)
		free(job->steps[i].spec);
	free(job);
}

static void finish(struct job *job, const char *error)
{
	struct err err;

	if (error && job->count > 1)
		err_set(&err, ERR_INVALID, "at %s: %.250s", addr_str(&job->steps[job->done].client),
			error);
	while (error && job->done)
		undo(job, &job->steps[--job->done]);
	if (job->caller)
		ctl_complete(job->caller, error && job->count > 1 ? err.msg : error);
	job_free(job);
}

static bool take_step(struct job *job, struct err *err);

static void on_answer(void *arg, const struct pcep_item *report, const char *error)
{
	struct job *job = arg;
	struct err err;

	if (error) {
		finish(job, error);
		return;
	}
	job->steps[job->done++].plsp_id = report->lsp.plsp_id;
	if (job->done == job->count)
		finish(job, NULL);
	else if (!take_step(job, &err))
		finish(job, err.msg);
}

static bool take_step(struct job *job, struct err *err)
{
	const struct step *step = &job->steps[job->done];
	struct lab_client *client = lab_client_find(job->lab, &step->client);
	/* Nobody waits for the last answer of a job that has nothing to undo. */
	const bool silent = job->count == 1 && !job->caller;
	struct pcep_item item;

	if (!client)
		return invalid(err, "the session ended");
	if (!describe(job, client, step->spec, &item, err) ||
	    !lab_send(client, PCEP_INITIATE, &item, silent ? NULL : on_answer, job, err))
		return false;
	if (silent)
		job_free(job);
	return true;
}

/* The discriminator comes from the name, so a restart of this PCE does not give it out again. */
static bool add_step(struct job *job, const struct lab_client *client, struct path_spec spec,
		     struct err *err)
{
	struct step *step = &job->steps[job->count];
	struct pcep_item item;

	spec.id = cpath_id_of(ORIGIN_PCEP, &client->session.local_addr,
			      digest_add(DIGEST_INIT, spec.name, strlen(spec.name)));
	if (!describe(job, client, &spec, &item, err))
		return false;
	*step = (struct step){ client->session.peer_addr, spec_copy(&spec) };
	job->count += !!step->spec;
	return step->spec || no_memory(err);
}

/* @plan adds the steps, from what the command says of all its paths. */
static bool run_job(const struct ctl_request *req,
		    bool (*plan)(const struct ctl_request *req, struct job *job,
				 struct path_spec *spec))
{
	const struct cli_command *cmd = req->cmd;
	const struct cli_value *bsid = cli_get(cmd, "bsid");
	struct protection_room room;
	struct cli_lists lists;
	struct path_spec spec = {
		.key = { cli_number(cmd, "color", 0), cli_get(cmd, "endpoint")->addr },
		.name = cli_name(cmd, "name"),
		.preference = cli_number(cmd, "preference", DEFAULT_PREFERENCE),
		.drop_upon_invalid = cli_get(cmd, "drop-upon-invalid"),
		.protection = cli_protection(cmd, &room),
		.lists = lists.lists,
	};
	struct job *job;
	struct err err;

	if (!cli_lists(cmd, &lists, req->err))
		return false;
	spec.nlists = lists.count;
	spec.plane = cli_plane(cmd, &lists, &spec.key.endpoint);
	if (bsid) {
		spec.bsid_mode = bsid->instead ? BSID_AUTO : BSID_GIVEN;
		spec.bsid = bsid->sid;
	}
	job = calloc(1, sizeof(*job));
	if (!job)
		return no_memory(req->err);
	job->lab = req->context;
	job->color = cli_color_choice(cmd);
	if (!plan(req, job, &spec)) {
		job_free(job);
		return false;
	}
	job->caller = cli_get(cmd, "nowait") ? NULL : ctl_defer(req);
	if (!take_step(job, &err))
		finish(job, err.msg);
	return true;
}

static bool plan_path(const struct ctl_request *req, struct job *job, struct path_spec *spec)
{
	const struct lab_client *client = lab_the_client(req, "client");

	return client && add_step(job, client, *spec, req->err);
}

bool lab_path_add(const struct ctl_request *req)
{
	return run_job(req, plan_path);
}

/* The backup goes first, so that the traffic is never without one. */
static bool plan_pair(const struct ctl_request *req, struct job *job, struct path_spec *spec)
{
	const struct lab_client *primary = lab_the_client(req, "client");
	const struct lab_client *backup = primary ? lab_the_client(req, "backup") : NULL;
	struct protection p = spec->protection ? *spec->protection : (struct protection){ 0 };
	const bool imports = protection_has_traffic(&p) || p.service.kind;

	if (!backup)
		return false;
	if (spec->nlists != 2 || primary == backup)
		return invalid(req->err, "give two clients, each with one list of segments");
	p.always_active = cli_get(req->cmd, "always-active");
	p.primary = cli_addr(req->cmd, "primary", primary->session.peer_addr);
	spec->protection = &p;
	spec->nlists = 1;
	spec->lists++;
	if (!add_step(job, backup, *spec, req->err))
		return false;

	/* Only the protection TLV can tell the primary its traffic and service. */
	p = (struct protection){ true, .service = p.service, .nfecs = p.nfecs, .fecs = p.fecs };
	spec->protection = imports ? &p : NULL;
	spec->lists--;
	return add_step(job, primary, *spec, req->err);
}

bool lab_pair_add(const struct ctl_request *req)
{
	return run_job(req, plan_pair);
}
