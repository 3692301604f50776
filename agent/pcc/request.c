// SPDX-License-Identifier: GPL-2.0
#include "pcc/request.h"

#include "lib/digest.h"
#include "lib/log.h"
#include "pcc/alternative.h"
#include "pcc/capability.h"
#include "pcc/compute.h"
#include "pcc/delegation.h"
#include "pcc/follow.h"
#include "pcc/refuse.h"
#include "pcc/report.h"
#include "pcc/translate.h"

static struct lsp *named_lsp(const struct pce *pce, const struct pcep_item *item,
			     struct pcep_fault *fault)
{
	struct lsp *lsp = lsp_find(&pce->pcc->lsps, item->lsp.plsp_id);

	if (!lsp)
		pcep_fault_set(fault, PCEP_E_UNKNOWN_PLSP_ID, "there is no path with PLSP-ID %u",
			       item->lsp.plsp_id);
	return lsp;
}

static bool not_delegated(const struct lsp *lsp, struct pcep_fault *fault)
{
	return reject(fault, PCEP_E_NOT_DELEGATED, "path %s is not delegated to this PCE",
		      lsp->path->spec->name);
}

static bool not_initiated(const struct lsp *lsp, struct pcep_fault *fault)
{
	return reject(fault, PCEP_E_NOT_INITIATED, "path %s was configured on the node",
		      lsp->path->spec->name);
}

static bool is_below_limit(const struct pce *pce, struct pcep_fault *fault)
{
	if (pce->initiated >= pce->config.limit)
		return reject(fault, PCEP_E_INITIATE_LIMIT,
			      "the PCE has reached its limit of %u paths", pce->config.limit);
	return true;
}

/*
 * Makes up a candidate path identifier (RFC 9256 section 2.4) for a PCE that gives none. It
 * has the PCE's address and a rising discriminator, so the latest path wins a tie.
 */
static struct cpath_id make_id(struct pce *pce)
{
	return cpath_id_of(ORIGIN_PCEP, &pce->session.peer_addr, ++pce->pcc->next_discriminator);
}

/* Returns the LSP whose name @pce may take for a new path, or NULL. */
static struct lsp *namesake(const struct pce *pce, const char *name)
{
	const struct path *path = path_find(pce->pcc->model, name);
	struct lsp *lsp = path ? path->pcc_data : NULL;

	return lsp && delegation_yields_name(lsp, pce) ? lsp : NULL;
}

static bool check_creation(const struct pce *pce, const struct pcep_item *item, bool tail,
			   struct pcep_fault *fault)
{
	const struct lsp *old;

	if (!item->ero.count && !tail)
		return reject(fault, PCEP_E_NO_ERO, "the request has no ERO");
	if (!item->lsp.name)
		return reject(fault, PCEP_E_NO_NAME, "the request has no symbolic name");
	if (!pcep_item_endpoint(item))
		return reject(fault, PCEP_E_NO_END_POINTS, "the request names no endpoint");
	if (pce->quirks.strict && pce_takes_association(pce) && !item->association.type && !tail)
		return reject(fault, PCEP_E_NO_POLICY_ASSOCIATION,
			      "the request has no SR Policy association");
	old = namesake(pce, item->lsp.name);
	return (old && lsp_creator(old) == pce) || is_below_limit(pce, fault);
}

static struct path *create_path(struct pce *pce, const struct path_spec *spec, struct err *err)
{
	struct lsp *old = namesake(pce, spec->name);
	struct model *m = pce->pcc->model;
	struct cpath_id old_id;
	struct path *path;

	if (!old)
		return path_create(m, spec, BY_PCE, err);
	path = old->path;
	if (memcmp(&path->spec->key, &spec->key, sizeof(spec->key)) != 0)
		return path_supersede(m, path, spec, BY_PCE, err);
	/* In its own policy the path changes in place, and loses no packet. To PCEs it is a new LSP. */
	old_id = path->spec->id;
	if (!path_update(m, path, spec, BY_PCE, err))
		return NULL;
	/* The old one keeps its identifier to the last (RFC 9862 section 4.2). */
	path->spec->id = old_id;
	follow_path_gone(pce->pcc, old);
	path->spec->id = spec->id;
	follow_path(pce->pcc, path);
	return path;
}

static bool create(struct pce *pce, const struct pcep_item *item, struct pcep_fault *fault)
{
	const struct pcep_optional preference = pcep_item_preference(item);
	const bool has_association = item->association.type == PCEP_ASSOC_SR_POLICY;
	const bool tail = translate_is_tail(pce, item);
	struct pcep_item chosen;
	struct translation buf;
	struct path_spec spec = {
		.name = item->lsp.name,
		.preference = preference.present ? preference.value : DEFAULT_PREFERENCE,
		.priority = DEFAULT_PRIORITY,
	};
	struct path *path;
	struct lsp *lsp;
	struct err err;

	if (!check_creation(pce, item, tail, fault))
		return false;
	spec.key = (struct policy_key){ pcep_item_color(item).value, *pcep_item_endpoint(item) };
	if (tail)
		spec.key.tail =
			(uint32_t)digest_add(DIGEST_INIT, spec.name, strlen(spec.name)) ?: 1;
	item = alternative_choose(pce, item, NULL, &spec, &chosen);
	if (!translate_item(pce, item, NULL, &spec, &buf, fault))
		return false;
	/* Backup paths for different traffic do not compete, so each gets a policy of its own. */
	if (protection_has_traffic(spec.protection))
		spec.key.traffic = protection_traffic_digest(spec.protection);
	spec.id = has_association ? item->association.id : make_id(pce);
	path = create_path(pce, &spec, &err);
	if (!path) {
		translate_error(pce, spec.plane, &err, fault);
		return false;
	}
	lsp = path->pcc_data;
	if (!lsp) {
		path_delete(pce->pcc->model, path);
		return reject(fault, PCEP_E_INTERNAL, "out of memory");
	}
	lsp->has_association = has_association;
	lsp->has_backup_pst = translate_has_backup_pst(pce, item);
	lsp->headend = has_association ? item->association.source : item->end_points.source;
	delegation_step(pce->pcc, lsp, OWNER_ACCEPT, pce);
	report_answer(pce, lsp, item->srp.id, 0);
	return true;
}

/* RFC 8281 section 6 */
static bool adopt(struct pce *pce, const struct pcep_item *item, struct pcep_fault *fault)
{
	struct lsp *lsp;

	if (item->ero.count)
		return reject(fault, PCEP_E_NONZERO_PLSP_ID, "a new path must have PLSP-ID 0");
	lsp = named_lsp(pce, item, fault);
	if (!lsp)
		return false;
	if (lsp->path->configured)
		return not_initiated(lsp, fault);
	if ((lsp->owner.pce && lsp->owner.pce != pce) || !pce_knows(pce, lsp->path->spec))
		return not_delegated(lsp, fault);
	if (lsp_creator(lsp) != pce && !is_below_limit(pce, fault))
		return false;
	delegation_step(pce->pcc, lsp, OWNER_ACCEPT, pce);
	report_answer(pce, lsp, item->srp.id, 0);
	return true;
}

static void remove_lsp(struct pce *pce, struct lsp *lsp, uint32_t srp_id)
{
	report_removal(pce, lsp, srp_id);
	path_delete(pce->pcc->model, lsp->path);
}

/* RFC 8281 section 5.4 */
static bool remove_paths(struct pce *pce, const struct pcep_item *item, struct pcep_fault *fault)
{
	struct lsp *lsp;
	bool any = false;

	if (item->lsp.plsp_id) {
		lsp = named_lsp(pce, item, fault);
		if (!lsp)
			return false;
		if (lsp->path->configured)
			return not_initiated(lsp, fault);
		if (lsp->owner.pce != pce)
			return not_delegated(lsp, fault);
		remove_lsp(pce, lsp, item->srp.id);
		return true;
	}
	for_each_lsp(&pce->pcc->lsps, lsp) {
		if (!pce->initiated)
			break;
		if (lsp->owner.pce == pce && !lsp->path->configured) {
			remove_lsp(pce, lsp, item->srp.id);
			any = true;
		}
	}
	if (!any)
		report_unknown(pce, 0, item->srp.id);
	return true;
}

static bool initiate(struct pce *pce, const struct pcep_item *item, struct pcep_fault *fault)
{
	if (!pce_has_flag(pce, PCEP_CAP_INITIATE))
		return reject(fault, PCEP_E_CAPABILITY, "the PCE did not advertise instantiation");
	if (item->srp.remove)
		return remove_paths(pce, item, fault);
	if (item->lsp.plsp_id)
		return adopt(pce, item, fault);
	return create(pce, item, fault);
}

/* RFC 8232 section 6.2 */
static bool resynchronise(struct pce *pce, const struct pcep_item *item, struct pcep_fault *fault)
{
	struct lsp *lsp = lsp_find(&pce->pcc->lsps, item->lsp.plsp_id);

	if (!pce_has_flag(pce, PCEP_CAP_RESYNC))
		return reject(fault, PCEP_E_RESYNC_NOT_ADVERTISED,
			      "the PCE did not advertise triggered resynchronisation");
	if (!item->lsp.plsp_id)
		report_synchronise(pce, item->srp.id);
	else if (lsp && pce_knows(pce, lsp->path->spec))
		report_answer(pce, lsp, item->srp.id, 0);
	else
		report_unknown(pce, item->lsp.plsp_id, item->srp.id);
	return true;
}

/* RFC 9862 sections 4.1 and 4.2: a path stays in its policy, under its identifier. */
static bool check_identity(const struct lsp *lsp, const struct pcep_item *item,
			   struct pcep_fault *fault)
{
	const struct pcep_association *assoc = &item->association;
	const struct pcep_optional color = pcep_item_color(item);
	const struct path_spec *spec = lsp->path->spec;

	if (!assoc->type) {
		if (color.present && color.value != spec->key.color)
			return reject(fault, PCEP_E_INVALID_COLOR,
				      "path %s cannot change its colour", spec->name);
		return true;
	}
	if (assoc->remove || assoc->color != spec->key.color ||
	    !addr_equal(&assoc->endpoint, &spec->key.endpoint))
		return reject(fault, PCEP_E_POLICY_ID, "path %s cannot change its policy",
			      spec->name);
	if (assoc->type == PCEP_ASSOC_SR_POLICY &&
	    (lsp->has_association || lsp->path->configured) &&
	    memcmp(&assoc->id, &spec->id, sizeof(spec->id)) != 0)
		return reject(fault, PCEP_E_CPATH_ID, "path %s cannot change its identifier",
			      spec->name);
	return true;
}

/* The delegate may leave functions out of a chain, but the operator is warned of it. */
static void warn_of_left_out(const struct pce *pce, const struct path *path)
{
	const struct functions left_out = path_left_out(path);

	if (left_out.count)
		log_urgent("warning", "chain %s: pce %s has left out function %s", path->spec->name,
			   pce->config.name, functions_str(&left_out));
}

/* For an empty update that only acknowledges the delegation (RFC 8231 section 5.7.1). */
static void keep_route(const struct path_spec *was, const struct pcep_item *item,
		       struct path_spec *spec, struct translation *buf)
{
	spec->nlists = was->nlists;
	spec->plane = was->plane;
	spec->chain = was->chain;
	spec->exact_behaviors = was->exact_behaviors;
	for (uint32_t i = 0; i < spec->nlists; i++) {
		buf->lists[i] = was->lists[i];
		if (item->lsp.psid.sid.kind)
			buf->lists[i].psid = item->lsp.psid.sid;
	}
}

static bool apply_update(struct pce *pce, struct lsp *lsp, const struct pcep_item *item,
			 struct pcep_fault *fault)
{
	const struct pcep_optional preference = pcep_item_preference(item);
	struct pcep_item chosen;
	struct translation buf;
	struct path *path = lsp->path;
	struct path_spec spec = *path->spec;
	bool acknowledges;
	struct err err;

	item = alternative_choose(pce, item, lsp, &spec, &chosen);
	if (!check_identity(lsp, item, fault) ||
	    !translate_item(pce, item, lsp, &spec, &buf, fault))
		return false;
	if (path->configured && !spec.chain != !path->configured->chain)
		return reject(fault, PCEP_E_UNACCEPTABLE, "path %s is%s configured as a chain",
			      spec.name, spec.chain ? " not" : "");
	/* A configured path keeps its preference, because the operator names it by that. */
	if (!path->configured &&
	    (preference.present || item->association.type == PCEP_ASSOC_SR_POLICY))
		spec.preference = preference.present ? preference.value : DEFAULT_PREFERENCE;
	acknowledges =
		!spec.nlists && !spec.key.tail && owner_awaits_answer(&lsp->owner, monotonic_ms());
	if (acknowledges)
		keep_route(path->spec, item, &spec, &buf);
	delegation_step(pce->pcc, lsp, OWNER_ACCEPT, pce);
	if (item->pst.present)
		lsp->has_backup_pst = translate_has_backup_pst(pce, item);
	if (path_update(pce->pcc->model, path, &spec, BY_PCE, &err)) {
		if (lsp->own && !acknowledges)
			compute_updated(pce->pcc, lsp);
		warn_of_left_out(pce, path);
		report_answer(pce, lsp, item->srp.id, 0);
		return true;
	}
	translate_error(pce, spec.plane, &err, fault);
	if (fault->code != PCEP_E_UNACCEPTABLE)
		return false;
	/* RFC 8231 section 5.8.3 */
	refuse_note(pce, fault);
	report_answer(pce, lsp, item->srp.id, PCEP_LSP_ERROR_UNACCEPTABLE);
	return true;
}

static bool update(struct pce *pce, const struct pcep_item *item, struct pcep_fault *fault)
{
	struct lsp *lsp;

	if (item->lsp.flags & PCEP_LSP_SYNC)
		return resynchronise(pce, item, fault);
	lsp = named_lsp(pce, item, fault);
	if (!item->ero.count && !(lsp && lsp->path->spec->key.tail))
		return reject(fault, PCEP_E_NO_ERO, "the update has no ERO");
	if (!lsp)
		return false;
	if (lsp->owner.pce != pce || !pce_has_flag(pce, PCEP_CAP_UPDATE))
		return not_delegated(lsp, fault);
	if (item->lsp.flags & PCEP_LSP_DELEGATE)
		return apply_update(pce, lsp, item, fault);
	lsp->declined |= pce->bit;
	delegation_step(pce->pcc, lsp, OWNER_RELEASE, NULL);
	report_answer(pce, lsp, item->srp.id, 0);
	return true;
}

static bool handle_request(struct pce *pce, enum pcep_type type, const struct pcep_item *item,
			   struct pcep_fault *fault)
{
	if (!pce->session.peer.stateful)
		return reject(fault, PCEP_E_UPDATE_NOT_STATEFUL,
			      "the PCE did not advertise the stateful capability");
	if (!item->srp.present)
		return reject(fault, PCEP_E_NO_SRP, "the request has no SRP object");
	if (!item->lsp.present)
		return reject(fault, PCEP_E_NO_LSP, "the request has no LSP object");
	if (type == PCEP_INITIATE)
		return initiate(pce, item, fault);
	return update(pce, item, fault);
}

void request_receive(struct pce *pce, enum pcep_type type, const struct pcep_item *item,
		     const struct pcep_fault *fault)
{
	struct pcep_fault refusal;

	if (fault)
		refuse_request(pce, item, fault);
	else if (!handle_request(pce, type, item, &refusal))
		refuse_request(pce, item, &refusal);
	/* Only now, so that no other report seems to be the answer. */
	if (item->srp.present)
		pce->last_srp_id = item->srp.id;
}
