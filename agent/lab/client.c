// SPDX-License-Identifier: GPL-2.0
/* The lab PCE's side of a session, and its view of the client's paths. */
#include "lab/lab.h"

#include <unistd.h>

#include "lib/log.h"
#include "lib/timer.h"

#define ANSWER_TIMEOUT_MS 30000

static struct lab_client *client_of(struct pcep_session *s)
{
	return container_of(s, struct lab_client, session);
}

static void end_wait(struct lab_wait *wait, const struct pcep_item *report, const char *error)
{
	DL_DELETE(wait->client->waits, wait);
	wait->answered(wait->arg, report, error);
	event_free(wait->timer);
	free(wait);
}

static void answer_wait(struct lab_client *client, uint32_t srp_id, const struct pcep_item *report,
			const char *error)
{
	struct lab_wait *wait;

	DL_SEARCH_SCALAR(client->waits, wait, srp_id, srp_id);
	if (wait)
		end_wait(wait, report, error);
}

static void on_timeout(evutil_socket_t fd, short what, void *wait)
{
	end_wait(wait, NULL, "the client did not answer");
}

bool lab_send(struct lab_client *client, enum pcep_type type, struct pcep_item *item,
	      lab_answered *answered, void *arg, struct err *err)
{
	item->srp.present = item->lsp.present = true;
	item->srp.id = ++client->last_srp_id;
	if (answered) {
		struct lab_wait *wait = calloc(1, sizeof(*wait));
		struct event *timer = evtimer_new(client->lab->base, on_timeout, wait);

		if (!wait || !timer) {
			free(wait);
			timer_free(timer);
			return no_memory(err);
		}
		*wait = (struct lab_wait){ client, item->srp.id, answered, arg, timer };
		DL_APPEND(client->waits, wait);
		timer_start(timer, ANSWER_TIMEOUT_MS);
	}
	pcep_session_send_item(&client->session, type, item);
	return true;
}

void lab_remove(struct lab_client *client, uint32_t plsp_id)
{
	struct pcep_item item = { .srp.remove = true,
				  .lsp = { .plsp_id = plsp_id, .flags = PCEP_LSP_DELEGATE } };
	struct err ignored;

	lab_send(client, PCEP_INITIATE, &item, NULL, NULL, &ignored);
}

static void tell_caller(void *caller, const struct pcep_item *report, const char *error)
{
	ctl_complete(caller, error);
}

bool lab_request(const struct ctl_request *req, struct lab_client *client, enum pcep_type type,
		 struct pcep_item *item)
{
	const bool waits = req->client && !cli_get(req->cmd, "nowait");

	if (!lab_send(client, type, item, waits ? tell_caller : NULL, req->client, req->err))
		return false;
	if (waits)
		ctl_defer(req);
	return true;
}

struct lab_client *lab_client_find(const struct lab *lab, const struct addr *addr)
{
	struct lab_client *client;

	DL_FOREACH(lab->clients, client)
		if (client->session.state == PCEP_UP &&
		    addr_equal(&client->session.peer_addr, addr))
			break;
	return client;
}

struct lab_path *lab_path_find(const struct lab_client *client, const char *name)
{
	struct lab_path *path;

	HASH_FIND(hh_name, client->by_name, name, strlen(name), path);
	return path;
}

static void forget_path(struct lab_client *client, struct lab_path *path)
{
	HASH_DEL(client->paths, path);
	HASH_DELETE(hh_name, client->by_name, path);
	free(path->spec);
	free(path);
}

static void forget_paths(struct lab_client *client, bool all)
{
	struct lab_path *path, *next;

	HASH_ITER(hh, client->paths, path, next)
		if (all || path->stale)
			forget_path(client, path);
}

/* Returns a new spec for the path in @item. What the report leaves out is taken from @old. */
static struct path_spec *spec_of(const struct lab *lab, const struct pcep_item *item,
				 const struct path_spec *old)
{
	const struct pcep_optional color = pcep_item_color(item);
	const struct pcep_optional preference = pcep_item_preference(item);
	struct path_spec spec = old ? *old : (struct path_spec){ .name = "unnamed" };
	const struct pair_spec pair = { item->pair.source, item->lsp.ids.source, item->pair.id,
					item->pair.reverse, item->pair.co_routed };
	struct chain chain = { .functions = item->iro };
	struct seglist lists[MAX_PATH_LISTS];

	spec.name = item->lsp.name ?: spec.name;
	spec.key.color = color.present ? color.value : spec.key.color;
	spec.preference = preference.present ? preference.value : spec.preference;
	if (pcep_item_endpoint(item))
		spec.key.endpoint = *pcep_item_endpoint(item);
	if (item->association.type)
		spec.id = item->association.id;
	if (item->lsp.binding.plane || item->lsp.unbinding.plane)
		spec.bsid = item->lsp.binding.sid;
	spec.protection = item->protection;
	spec.chain = pcep_form_of(&lab->codepoints, item->pst, &chain.form) ? &chain : NULL;
	spec.pair = &pair;
	if (item->ero.lists[0].count)
		spec.plane = item->ero.lists[0].plane;
	else
		spec.plane = item->pst.value == PCEP_PST_SR ? PLANE_MPLS : PLANE_SRV6;
	spec.lists = lists;
	spec.nlists = item->ero.lists[0].count ? item->ero.count : 0;
	for (uint32_t i = 0; i < spec.nlists; i++) {
		lists[i] = item->ero.lists[i];
		if (!lists[i].psid.kind)
			lists[i].psid = item->lsp.psid.sid;
	}
	return spec_copy(&spec);
}

/* draft-ietf-pce-sr-path-segment-03 section 5.1.1 */
static bool asks_for_psid(const struct pcep_item *item)
{
	const uint16_t flags = PCEP_LSP_PCE_ALLOCATION | PCEP_LSP_DELEGATE;

	return (item->lsp.flags & flags) == flags && sid_is_zero(&item->lsp.psid.sid) &&
	       item->ero.lists[0].count;
}

static void record(struct lab_client *client, const struct pcep_item *item)
{
	const struct pcep_lsp *lsp = &item->lsp;
	struct lab_path *old, *path = NULL;
	bool was_asking;

	HASH_FIND(hh, client->paths, &lsp->plsp_id, sizeof(lsp->plsp_id), old);
	was_asking = old && old->asking;
	if (!(lsp->flags & PCEP_LSP_REMOVE))
		path = malloc(sizeof(*path));
	else if (old)
		lab_release_for(client, old->spec->name);
	if (path)
		*path = (struct lab_path){
			lsp->plsp_id, spec_of(client->lab, item, old ? old->spec : NULL),
			lsp->flags,   lsp->oper,
			lsp->error,   asks_for_psid(item)
		};
	if (old)
		forget_path(client, old);
	if (!path || !path->spec) {
		free(path);
		return;
	}
	HASH_ADD(hh, client->paths, plsp_id, sizeof(path->plsp_id), path);
	HASH_ADD_KEYPTR(hh_name, client->by_name, path->spec->name, strlen(path->spec->name), path);
	if (path->asking && !was_asking)
		lab_allocate_for(client, path);
}

static void take_report(struct lab_client *client, const struct pcep_item *item)
{
	const bool refused = item->lsp.error.value == PCEP_LSP_ERROR_UNACCEPTABLE;

	if (item->lsp.plsp_id) {
		record(client, item);
	} else if (!(item->lsp.flags & PCEP_LSP_REMOVE)) {
		forget_paths(client, false);
		client->synchronised = true;
	}
	if (!(item->lsp.flags & PCEP_LSP_SYNC))
		answer_wait(client, item->srp.id, item,
			    refused ? "the client found the parameters unacceptable" : NULL);
}

static void take_chain_request(struct lab_client *client, const struct pcep_item *request,
			       enum chain_form form)
{
	const struct lab_chain_query query = { { form, request->iro },
					       request->end_points.endpoint };
	struct pcep_item reply = { .rp = request->rp, .pst = request->pst, .form = PCEP_ROUTE_SFC };
	struct cli_lists found;

	reply.iro = lab_find_chains(client->lab, &query, &found);
	reply.no_path = !found.count;
	reply.ero.count = found.count;
	memcpy(reply.ero.lists, found.lists, found.count * sizeof(*found.lists));
	pcep_session_send_item(&client->session, PCEP_REPLY, &reply);
}

static void take_request(struct lab_client *client, const struct pcep_item *request)
{
	const enum plane plane = request->pst.value == PCEP_PST_SR ? PLANE_MPLS : PLANE_SRV6;
	const struct pcep_item no_path = { .rp = request->rp,
					   .pst = request->pst,
					   .no_path = true };
	struct pcep_item reply = { .rp = request->rp, .lsp = request->lsp };
	const struct lab_answer *answer;
	struct err ignored;

	DL_FOREACH(client->lab->answers, answer)
		if (addr_equal(&answer->spec->key.endpoint, &request->end_points.endpoint) &&
		    (!answer->spec->nlists || answer->spec->plane == plane))
			break;
	if (answer && !answer->spec->nlists)
		return;
	if (answer && lab_put_lists(client, answer->spec, &reply, &ignored))
		pcep_session_send_item(&client->session, PCEP_REPLY, &reply);
	else
		pcep_session_send_item(&client->session, PCEP_REPLY, &no_path);
}

static bool is_complete(const struct lab_client *client, enum pcep_type type,
			const struct pcep_item *item, struct pcep_fault *fault)
{
	if (type == PCEP_REQUEST && !item->rp.present)
		return reject(fault, PCEP_E_NO_RP, "a request has no RP object");
	if (type == PCEP_REQUEST && item->unhandled)
		return reject(fault, item->unhandled,
			      "a request needs an object that is not supported");
	if (type == PCEP_REQUEST) {
		if (!item->end_points.source.family)
			return reject(fault, PCEP_E_NO_END_POINTS,
				      "a request has no END-POINTS object");
		return true;
	}
	if (!client->session.peer.stateful)
		return reject(fault, PCEP_E_REPORT_NOT_STATEFUL, "the client is not stateful");
	if (!item->lsp.present)
		return reject(fault, PCEP_E_NO_LSP, "a report has no LSP object");
	if (!item->ero.count && item->lsp.plsp_id)
		return reject(fault, PCEP_E_NO_ERO, "a report has no ERO");
	return true;
}

static void on_item(struct pcep_session *s, enum pcep_type type, const struct pcep_item *item,
		    const struct pcep_fault *fault)
{
	struct pcep_fault missing;
	enum chain_form form;

	if (!fault && !is_complete(client_of(s), type, item, &missing))
		fault = &missing;
	if (fault) {
		const struct pcep_notice notice = { .code = fault->code,
						    .by_rp = true,
						    .nids = item->rp.present,
						    .ids = { item->rp.id } };

		log_warn("client %s: %s", addr_str(&s->peer_addr), fault->why);
		pcep_session_send_notice(s, PCEP_ERROR, &notice);
	} else if (type == PCEP_REPORT) {
		take_report(client_of(s), item);
	} else if (pcep_form_of(s->dialect.cp, item->pst, &form)) {
		take_chain_request(client_of(s), item, form);
	} else {
		take_request(client_of(s), item);
	}
}

static void on_notice(struct pcep_session *s, enum pcep_type type, const struct pcep_notice *notice)
{
	struct lab_client *client = client_of(s);
	struct err err;

	if (type != PCEP_ERROR)
		return;
	err_set(&err, ERR_INVALID, "the client answered with error %u/%u (%s)%s%.200s",
		PCEP_CODE_TYPE(notice->code), PCEP_CODE_VALUE(notice->code),
		pcep_error_name(notice->code, s->dialect.cp), notice->text[0] ? ": " : "",
		notice->text);
	log_warn("client %s: %s", addr_str(&s->peer_addr), err.msg);
	client->errors++;
	reason_set(&client->last_error, err.msg);
	for (uint32_t i = 0; i < notice->nids && !notice->by_rp; i++)
		answer_wait(client, notice->ids[i], NULL, err.msg);
}

/* RFC 5440 Appendix A, RFC 8664 section 5.1 */
static bool check_open(struct pcep_session *s, struct pcep_fault *fault)
{
	if (lab_client_find(client_of(s)->lab, &s->peer_addr))
		return reject(fault, PCEP_E_SECOND_SESSION, "it has a session already");
	if (s->peer.sr.present && !s->peer.sr.unlimited && !s->peer.sr.msd)
		return reject(fault, PCEP_E_MSD_ZERO, "its MSD is 0");
	s->dialect.early_srv6 = s->local.early_srv6.present && s->peer.early_srv6.present;
	return true;
}

static void on_up(struct pcep_session *s)
{
	log_info("client %s: session up", addr_str(&s->peer_addr));
}

static void on_down(struct pcep_session *s, const char *why)
{
	struct lab_client *client = client_of(s);
	struct lab_wait *wait, *next;

	log_info("client %s: %s", addr_str(&s->peer_addr), why);
	DL_FOREACH_SAFE(client->waits, wait, next)
		end_wait(wait, NULL, "the session ended");
	event_active(client->lab->reaper, 0, 0);
}

static const struct pcep_session_ops session_ops = {
	.item_types = BIT(PCEP_REPORT) | BIT(PCEP_REQUEST),
	.reads_while_blocked = true,
	.check_open = check_open,
	.up = on_up,
	.down = on_down,
	.item = on_item,
	.notice = on_notice,
};

void lab_accept(struct lab *lab, int fd)
{
	struct bufferevent *bev = bufferevent_socket_new(lab->base, fd, BEV_OPT_CLOSE_ON_FREE);
	struct lab_client *client;

	if (!bev) {
		close(fd);
		return;
	}
	client = calloc(1, sizeof(*client));
	if (!client)
		goto free_bev;
	if (!pcep_session_init(&client->session, lab->base, &session_ops, &lab->codepoints))
		goto free_client;
	lab->open.session_id++;
	client->lab = lab;
	client->session.local = lab->open;
	pcep_open_add_draft_psts(&client->session.local, &lab->codepoints);
	client->session.tls = lab->tls;
	DL_APPEND(lab->clients, client);
	pcep_session_start(&client->session, bev);
	return;

free_client:
	pcep_session_fini(&client->session);
	free(client);
free_bev:
	bufferevent_free(bev);
}

void lab_reap(struct lab *lab, bool all)
{
	struct lab_client *client, *next;

	DL_FOREACH_SAFE(lab->clients, client, next) {
		if (!all && client->session.state != PCEP_IDLE)
			continue;
		pcep_session_fini(&client->session);
		forget_paths(client, true);
		DL_DELETE(lab->clients, client);
		free(client->last_error);
		free(client);
	}
}

struct lab_client *lab_the_client(const struct ctl_request *req, const char *keyword)
{
	const struct lab *lab = req->context;
	const struct cli_value *given = cli_get(req->cmd, keyword);
	struct lab_client *client, *found = NULL;

	if (given) {
		found = lab_client_find(lab, &given->addr);
		err_set(req->err, ERR_INVALID, "there is no client \"%s\"", given->word);
		return found;
	}
	DL_FOREACH(lab->clients, client) {
		if (client->session.state != PCEP_UP)
			continue;
		if (found) {
			err_set(req->err, ERR_INVALID, "there are several clients; give \"%s\"",
				keyword);
			return NULL;
		}
		found = client;
	}
	err_set(req->err, ERR_INVALID, "no client is connected");
	return found;
}
