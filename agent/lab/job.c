// SPDX-License-Identifier: GPL-2.0
#include "lab/lab.h"

#include <stdlib.h>

#include "lib/digest.h"
#include "lib/log.h"

#define MAX_STEPS (MAX_PATH_LISTS + 1)

struct lab_job {
	struct lab *lab;
	struct ctl_client *caller;
	struct color_choice color;
	uint32_t count;
	uint32_t done;
	struct lab_step steps[MAX_STEPS];
};

static struct addr headend_of(const struct lab_client *client, const struct path_spec *spec)
{
	const struct addr *known = &client->session.peer_addr;
	const uint32_t family = spec->key.endpoint.family;

	if (spec->pair && spec->pair->headend.family)
		known = &spec->pair->headend;
	return known->family == family ? *known : (struct addr){ .family = family };
}

static bool describe(const struct lab_job *job, const struct lab_client *client,
		     const struct path_spec *spec, struct pcep_item *item, struct err *err)
{
	const struct pair_spec no_pair = { 0 };
	const struct pair_spec *pair = spec->pair ?: &no_pair;

	*item = (struct pcep_item){
		.lsp = { .flags = PCEP_LSP_DELEGATE | PCEP_LSP_ADMIN, .name = spec->name },
		.end_points = { headend_of(client, spec), spec->key.endpoint },
		.pair = { pair->id, false, pair->reverse, pair->co_routed, pair->source },
	};
	if (pair->id && !pcep_open_has_assoc(&client->session.peer, PCEP_ASSOC_BIDIRECTIONAL))
		return invalid(err, "the client does not take bidirectional associations");
	if (spec->drop_upon_invalid)
		item->lsp.drop_upon_invalid = PCEP_SOME(true);
	if (spec->bsid_mode)
		item->lsp.binding =
			(struct pcep_binding){ sid_plane(&spec->bsid) ?: spec->plane, spec->bsid };
	if (!spec->key.tail)
		lab_put_color(client, spec, job->color, item);
	return lab_put_lists(client, spec, item, err);
}

static void undo(const struct lab_job *job, const struct lab_step *step)
{
	struct lab_client *client = lab_client_find(job->lab, &step->client);

	if (client && !step->update)
		lab_remove(client, step->plsp_id);
}

void lab_job_free(struct lab_job *job)
{
	for (uint32_t i = 0; i < job->count; i++)
		free(job->steps[i].spec);
	free(job);
}

static void finish(struct lab_job *job, const char *error)
{
	struct err err;

	if (error && job->count > 1) {
		err_set(&err, ERR_INVALID, "at %s: %.250s", addr_str(&job->steps[job->done].client),
			error);
		error = err.msg;
	}
	while (error && job->done)
		undo(job, &job->steps[--job->done]);
	if (job->caller)
		ctl_complete(job->caller, error);
	else if (error)
		log_warn("path %s: %s", job->steps[job->count - 1].spec->name, error);
	lab_job_free(job);
}

static void take_step(struct lab_job *job);

static void on_answer(void *arg, const struct pcep_item *report, const char *error)
{
	struct lab_job *job = arg;
	struct lab_step *step = &job->steps[job->done];

	if (error) {
		finish(job, error);
		return;
	}
	step->plsp_id = report->lsp.plsp_id;
	step->psid = report->lsp.psid.sid;
	if (++job->done == job->count)
		finish(job, NULL);
	else
		take_step(job);
}

static void take_step(struct lab_job *job)
{
	const struct lab_step *step = &job->steps[job->done];
	struct lab_client *client = lab_client_find(job->lab, &step->client);
	/* A job of one step and no caller has nothing to undo or report, so it needs no answer. */
	const bool silent = job->count == 1 && !job->caller;
	struct seglist lists[MAX_PATH_LISTS];
	struct path_spec spec = *step->spec;
	struct pcep_item item;
	struct err err;

	for (uint32_t i = 0; i < spec.nlists; i++) {
		lists[i] = spec.lists[i];
		if (step->psid_from[i] != NO_STEP)
			lists[i].psid = job->steps[step->psid_from[i]].psid;
	}
	spec.lists = lists;
	if (!client || !describe(job, client, &spec, &item, &err)) {
		finish(job, client ? err.msg : "the session ended");
		return;
	}
	if (step->update) {
		item.lsp.plsp_id = step->plsp_id;
		item.lsp.flags |= PCEP_LSP_PCE_ALLOCATION;
		item.end_points = (struct pcep_ends){ 0 };
	}
	if (!lab_send(client, step->update ? PCEP_UPDATE : PCEP_INITIATE, &item,
		      silent ? NULL : on_answer, job, &err))
		finish(job, err.msg);
	else if (silent)
		finish(job, NULL);
}

struct lab_job *lab_job_new(struct lab *lab, struct color_choice color, struct err *err)
{
	struct lab_job *job = calloc(1, sizeof(*job));

	if (!job) {
		err_no_memory(err);
		return NULL;
	}
	job->lab = lab;
	job->color = color;
	return job;
}

/* The discriminator comes from the name, so a restart of this PCE does not give it out again. */
struct lab_step *lab_job_add(struct lab_job *job, const struct lab_client *client,
			     struct path_spec spec, struct err *err)
{
	struct lab_step *step = &job->steps[job->count];
	struct pcep_item item;

	if (!spec.id.origin)
		spec.id = cpath_id_of(ORIGIN_PCEP, &client->session.local_addr,
				      digest_add(DIGEST_INIT, spec.name, strlen(spec.name)));
	if (!describe(job, client, &spec, &item, err))
		return NULL;
	*step = (struct lab_step){ client->session.peer_addr, spec_copy(&spec) };
	memset(step->psid_from, 0xff, sizeof(step->psid_from));
	if (!step->spec) {
		err_no_memory(err);
		return NULL;
	}
	job->count++;
	return step;
}

uint32_t lab_job_steps(const struct lab_job *job)
{
	return job->count;
}

void lab_job_start(struct lab_job *job, struct ctl_client *caller)
{
	job->caller = caller;
	take_step(job);
}
