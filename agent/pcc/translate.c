// SPDX-License-Identifier: GPL-2.0
#include "pcc/translate.h"

#include "pcc/capability.h"
#include "pcc/chain.h"
#include "pcc/pcc.h"

static bool srv6_refused(struct pcep_fault *fault, const char *why)
{
	return reject(fault, PCEP_E_SRV6_NOT_ADVERTISED, "%s", why);
}

static const struct sid *psid_of(const struct pcep_item *item)
{
	return item->lsp.psid.sid.kind ? &item->lsp.psid.sid : &item->ero.lists[0].psid;
}

static bool has_psid(const struct pcep_item *item)
{
	for (uint32_t i = 0; i < item->ero.count; i++)
		if (item->ero.lists[i].psid.kind)
			return true;
	return item->lsp.psid.sid.kind;
}

/*
 * draft-ietf-pce-sr-path-segment-03 section 5.1.1 sends the egress what it would
 * send the ingress, so only the addresses tell the two apart.
 */
bool translate_is_tail(const struct pce *pce, const struct pcep_item *item)
{
	const struct addr *endpoint = pcep_item_endpoint(item);
	struct model *m = pce->pcc->model;

	if (!endpoint || (!psid_of(item)->kind && !item->pair.id))
		return false;
	if (sid_is_zero(psid_of(item)) && !item->ero.lists[0].count)
		return true;
	return addr_equal(endpoint, &pce->session.local_addr) || model_owns(m, endpoint) ||
	       (item->pair.reverse && !model_owns(m, &item->end_points.source));
}

bool translate_has_backup_pst(const struct pce *pce, const struct pcep_item *item)
{
	return item->pst.value == pce->codepoints.value[CP_BACKUP_PST];
}

/*
 * Returns the setup type of @item. That of backup paths serves both data planes, so it is
 * replaced by the setup type of the route's plane, or else of @plane, or else of the
 * endpoint's.
 */
static uint32_t effective_pst(const struct pce *pce, const struct pcep_item *item, enum plane plane)
{
	const struct addr *endpoint = pcep_item_endpoint(item);

	if (!translate_has_backup_pst(pce, item) || !pce_takes_protection(pce))
		return item->pst.value;
	plane = item->ero.lists[0].plane ?: plane;
	if (plane != PLANE_SRV6 && plane != PLANE_MPLS)
		plane = endpoint && endpoint->family == AF_INET ? PLANE_MPLS : PLANE_SRV6;
	return pce_setup_type(pce, plane);
}

/* RFC 8408 section 5, RFC 9603 section 5.2 */
static bool find_plane(const struct pce *pce, const struct pcep_item *item, enum plane *plane,
		       struct pcep_fault *fault)
{
	const enum plane given = item->ero.lists[0].plane;
	const uint32_t pst = effective_pst(pce, item, *plane);
	enum chain_form form;

	if (item->form == PCEP_ROUTE_SFC) {
		if (pcep_form_of(&pce->codepoints, item->pst, &form))
			return reject(fault, PCEP_E_UNSUPPORTED_PST,
				      "chains were not advertised by both ends");
		return reject(fault, PCEP_E_SR_ERO_MIXED,
			      "SR-SFC subobjects need a chain's setup type");
	}
	if (given == PLANE_SRV6) {
		if (!pce_speaks(pce, PLANE_SRV6))
			return srv6_refused(fault, "SRv6 was not advertised by both ends");
		if ((item->form == PCEP_ROUTE_EARLY_SRV6) != pce->config.early_srv6)
			return srv6_refused(fault, "this SRv6 encoding was not advertised");
		if (pst != pce_setup_type(pce, PLANE_SRV6))
			return srv6_refused(fault, "an SRv6 route needs SRv6's setup type");
	}
	/* An update that only takes the route away need not say what kind it was. */
	if (given == PLANE_NONE && !item->pst.present && *plane)
		return true;
	*plane = pst == PCEP_PST_SR ? PLANE_MPLS : PLANE_SRV6;
	if (pst != pce_setup_type(pce, *plane) || !pce_speaks(pce, *plane))
		return reject(fault, PCEP_E_UNSUPPORTED_PST,
			      "path setup type %u is not in use on this session", pst);
	return true;
}

static bool translate_lists(const struct pce *pce, const struct pcep_item *item,
			    struct path_spec *spec, struct seglist *lists, struct pcep_fault *fault)
{
	const enum pcep_code psid_error = PCEP_CODE(pce->codepoints.value[CP_PSID_ERROR], 0);

	if (item->multipath && !pce->session.peer.multipaths)
		return reject(fault, PCEP_E_MULTIPATH, "the PCE did not advertise multipath");
	spec->lists = lists;
	spec->nlists = 0;
	for (uint32_t i = 0; i < item->ero.count; i++) {
		struct seglist list = item->ero.lists[i];

		if (list.plane == PLANE_NONE)
			continue;
		if (spec->chain && !form_has_sids(spec->chain->form))
			list.plane = spec->plane;
		if (list.plane != spec->plane)
			return reject(fault,
				      spec->plane == PLANE_SRV6 ? PCEP_E_SRV6_ERO_MIXED :
								  PCEP_E_SR_ERO_MIXED,
				      "the route's subobjects do not suit its setup type");
		if (!list.psid.kind)
			list.psid = item->lsp.psid.sid;
		if (!list.psid.kind && spec->psid_mode == SID_GIVEN)
			list.psid = spec->psid;
		if (spec->key.tail)
			list.psid = (struct sid){ 0 };
		if (sid_is_zero(&list.psid))
			return reject(
				fault, psid_error | PCEP_PSID_CANNOT_ALLOCATE,
				"the path does not end at this node, so its Path Segment is not ours to allocate");
		lists[spec->nlists++] = list;
	}
	return true;
}

/* RFC 9604 section 5: without a TLV the binding stays as it is. */
static bool translate_binding(const struct pcep_lsp *given, const struct lsp *lsp,
			      struct path_spec *spec, struct pcep_fault *fault)
{
	if (given->unbinding.plane && lsp) {
		const struct sid bsid = lsp_bsid(lsp);

		if (!given->unbinding.sid.kind || !sid_equal(&given->unbinding.sid, &bsid))
			return reject(fault, PCEP_E_BINDING_REMOVAL,
				      "the binding SID to remove is not the path's");
		spec->bsid_mode = SID_UNWANTED;
	}
	if (!given->binding.plane)
		return true;
	if (given->binding.plane != spec->plane)
		return reject(fault, PCEP_E_BAD_BINDING, "the binding type does not suit the path");
	spec->bsid_mode = given->binding.sid.kind ? SID_GIVEN : SID_AUTO;
	spec->bsid = given->binding.sid;
	return true;
}

/* RFC 9862 section 5.1: a TLV whose flag the PCE did not set is ignored. */
static void translate_attributes(const struct pce *pce, const struct pcep_item *item,
				 struct path_spec *spec)
{
	const struct constraints *c = &item->constraints;
	const struct pcep_lsp *lsp = &item->lsp;

	if (pce_has_policy_flag(pce, PCEP_SRPOLICY_PRIORITY) && spec->id.origin != ORIGIN_CONFIG)
		spec->priority = lsp->priority.present ? lsp->priority.value : DEFAULT_PRIORITY;
	if (lsp->enlp.value >= ENLP_IPV4 && lsp->enlp.value <= ENLP_NONE &&
	    spec->plane == PLANE_MPLS && pce_has_policy_flag(pce, PCEP_SRPOLICY_ENLP))
		spec->enlp = lsp->enlp.value;
	if (lsp->drop_upon_invalid.present && pce_has_policy_flag(pce, PCEP_SRPOLICY_INVALIDATION))
		spec->drop_upon_invalid =
			lsp->drop_upon_invalid.value || (spec->drop_upon_invalid && spec->chain &&
							 spec->id.origin == ORIGIN_CONFIG);
	spec->policy_name = item->association.policy_name ?: spec->policy_name;
	spec->alias = item->association.path_name ?: spec->alias;
	/* The operator's constraints are the ones to keep reporting. */
	if ((c->has_bandwidth || c->has_affinities || c->nmetrics) && !spec->dynamic)
		spec->constraints = c;
}

/*
 * draft-chen-pce-sr-ingress-protection-01 section 5. Without the TLV, a path keeps the
 * protection that it has.
 */
static void translate_protection(const struct pce *pce, const struct pcep_item *item,
				 struct path_spec *spec, struct protection *buf)
{
	const struct pcep_session *s = &pce->session;

	if (!pce_takes_protection(pce) ||
	    !(item->protection || (translate_has_backup_pst(pce, item) && !spec->protection)))
		return;
	*buf = item->protection ? *item->protection : (struct protection){ .always_active = true };
	buf->always_active |= s->peer.protection.active || !s->local.protection.detects;
	spec->protection = buf;
}

/*
 * An update without the TLV withdraws the Path Segment (draft-ietf-pce-sr-path-segment-03
 * section 5.1.2).
 */
static void translate_tail(const struct pcep_item *item, struct path_spec *spec)
{
	spec->psid = *psid_of(item);
	if (!spec->psid.kind)
		spec->psid_mode = SID_UNWANTED;
	else if (sid_is_zero(&spec->psid))
		spec->psid_mode = SID_AUTO;
	else
		spec->psid_mode = SID_GIVEN;
}

/* RFC 8697 section 6.3: without the object, a path stays in its association. */
static bool translate_pair(const struct pce *pce, const struct pcep_item *item,
			   const struct lsp *lsp, struct path_spec *spec, struct pair_spec *buf,
			   struct pcep_fault *fault)
{
	const struct pcep_pair *pair = &item->pair;

	if (!pair->id)
		return true;
	if (!pce_takes_pairs(pce))
		return reject(fault, PCEP_E_ASSOC_TYPE,
			      "the PCE did not advertise association type %d",
			      PCEP_ASSOC_BIDIRECTIONAL);
	*buf = (struct pair_spec){ pair->source, lsp ? lsp->headend : item->end_points.source,
				   pair->id, pair->reverse, pair->co_routed };
	spec->pair = pair->remove ? NULL : buf;
	return true;
}

/*
 * Pola does, unless its operator says otherwise. Its releases that send an Open of their own
 * are known by the state in the LSP object, which other PCEs leave at 0.
 */
static bool calls_every_sid_end(const struct pce *pce, const struct pcep_item *item)
{
	return pce->profile == PROFILE_POLA || item->lsp.oper == PCEP_OPER_UP;
}

bool translate_item(struct pce *pce, const struct pcep_item *item, const struct lsp *lsp,
		    struct path_spec *spec, struct translation *buf, struct pcep_fault *fault)
{
	const bool chain = translate_is_chain(pce, item, spec);

	if (item->foreign_association)
		return reject(fault, PCEP_E_ASSOC_TYPE, "association type %u is not supported",
			      item->foreign_association);
	if (item->association.type == PCEP_ASSOC_SR_POLICY && pce->quirks.strict &&
	    !pce_takes_association(pce))
		return reject(fault, PCEP_E_NO_SRPOLICY_CAP,
			      "the PCE did not advertise the SR Policy capability");
	if (!pce->config.extensions && has_psid(item))
		return reject(
			fault, PCEP_E_CAPABILITY,
			"the request has a Path Segment, but this PCE has \"extensions off\"");
	if (chain) {
		if (!translate_chain(pce, item, spec, &buf->chain, fault))
			return false;
	} else {
		spec->chain = NULL;
		if (!find_plane(pce, item, &spec->plane, fault))
			return false;
	}
	if (!translate_lists(pce, item, spec, buf->lists, fault))
		return false;
	if (!translate_binding(&item->lsp, lsp, spec, fault))
		return false;
	if (!translate_pair(pce, item, lsp, spec, &buf->pair, fault))
		return false;
	if (spec->key.tail)
		translate_tail(item, spec);
	spec->exact_behaviors = !calls_every_sid_end(pce, item);
	translate_attributes(pce, item, spec);
	translate_protection(pce, item, spec, &buf->protection);
	capability_learn(pce, item);
	return true;
}

void translate_error(const struct pce *pce, enum plane plane, const struct err *err,
		     struct pcep_fault *fault)
{
	static const enum pcep_code codes[] = {
		[ERR_INVALID] = PCEP_E_UNACCEPTABLE,
		[ERR_NAME_TAKEN] = PCEP_E_NAME_IN_USE,
		[ERR_PATH_ID_TAKEN] = PCEP_E_CPATH_ID,
		[ERR_LIMIT] = PCEP_E_INITIATE_LIMIT,
		[ERR_NO_MEMORY] = PCEP_E_INTERNAL,
		[ERR_KERNEL] = PCEP_E_SIGNALING,
		[ERR_NO_ROUTE] = PCEP_E_UNACCEPTABLE,
		[ERR_TOO_DEEP] = PCEP_E_SR_DEPTH,
		[ERR_BAD_LABEL] = PCEP_E_BAD_LABEL,
		[ERR_PAIR_DIRECTION] = PCEP_E_PAIR_DIRECTION,
		[ERR_PAIR_CO_ROUTED] = PCEP_E_PAIR_CO_ROUTED,
		[ERR_PAIR_ENDS] = PCEP_E_PAIR_ENDS,
		[ERR_BAD_BSID] = PCEP_E_BAD_BINDING,
		[ERR_BSID_TAKEN] = PCEP_E_BINDING_TAKEN,
		[ERR_NO_BSID_LEFT] = PCEP_E_NO_BINDING_LEFT,
		[ERR_UNKNOWN_SID] = PCEP_E_UNKNOWN_SID,
		[ERR_UNKNOWN_NAI] = PCEP_E_UNKNOWN_NAI,
		[ERR_NO_SRGB] = PCEP_E_NO_SRGB,
		[ERR_SRGB_SIZE] = PCEP_E_SRGB_SIZE,
		[ERR_NO_SRLB] = PCEP_E_NO_SRLB,
		[ERR_SRLB_SIZE] = PCEP_E_SRLB_SIZE,
		[ERR_UNVERIFIED] = PCEP_E_UNACCEPTABLE,
	};
	enum pcep_code code = codes[err->kind];

	if (err->kind == ERR_BAD_PSID || err->kind == ERR_PSID_RULES)
		code = PCEP_CODE(pce->codepoints.value[CP_PSID_ERROR], PCEP_PSID_INVALID);
	else if (err->kind == ERR_NO_PSID)
		code = PCEP_CODE(pce->codepoints.value[CP_PSID_ERROR], PCEP_PSID_CANNOT_ALLOCATE);
	else if (err->kind == ERR_TOO_DEEP && plane == PLANE_SRV6 && !pce->config.early_srv6)
		code = PCEP_E_SRV6_DEPTH;
	pcep_fault_set(fault, code, "%s", err->msg);
}
