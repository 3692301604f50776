// SPDX-License-Identifier: GPL-2.0
#include "pcc/chain.h"

#include "pcc/capability.h"

static bool check_hop(enum chain_form form, const struct segment *seg, uint32_t number,
		      struct pcep_fault *fault)
{
	if (form_is_compact(form) && seg->nai.type == NAI_FUNCTION)
		return reject(fault, PCEP_E_SR_NAI_TYPE,
			      "hop %u is a function, in a path of form %s", number,
			      form_words[form]);
	if (form_has_sids(form) != !!seg->sid.kind)
		return malformed(fault, "hop %u has %s SID, in a path of form %s", number,
				 seg->sid.kind ? "a" : "no", form_words[form]);
	return true;
}

static bool check_routes(const struct pcep_item *item, enum chain_form form,
			 struct pcep_fault *fault)
{
	for (const struct seglist *list = item->ero.lists; list < item->ero.lists + item->ero.count;
	     list++) {
		if (list->plane && item->form != PCEP_ROUTE_SFC)
			return reject(fault, PCEP_E_SR_ERO_MIXED,
				      "a chain's route needs SR-SFC subobjects");
		for (uint32_t i = 0; i < list->count; i++)
			if (!check_hop(form, &list->segs[i], i + 1, fault))
				return false;
	}
	return true;
}

/*
 * Returns a chain's data plane. The setup type does not say which it is, and a route without
 * SIDs says so only by its P flags.
 */
static enum plane plane_of(const struct pcep_item *item, const struct path_spec *spec,
			   enum chain_form form)
{
	const enum plane given = item->ero.lists[0].plane;

	if (given == PLANE_SRV6 || (given && form_has_sids(form)))
		return given;
	if (spec->plane)
		return spec->plane;
	return spec->key.endpoint.family == AF_INET ? PLANE_MPLS : PLANE_SRV6;
}

bool translate_is_chain(const struct pce *pce, const struct pcep_item *item,
			const struct path_spec *spec)
{
	enum chain_form form;

	if (!item->pst.present)
		return spec->chain && !item->ero.lists[0].plane;
	if (!pce_takes_chains(pce))
		return false;
	return pcep_form_of(&pce->codepoints, item->pst, &form);
}

bool translate_chain(const struct pce *pce, const struct pcep_item *item, struct path_spec *spec,
		     struct chain *buf, struct pcep_fault *fault)
{
	*buf = spec->chain ? *spec->chain : (struct chain){ 0 };
	if (item->pst.present)
		pcep_form_of(&pce->codepoints, item->pst, &buf->form);
	if (!check_routes(item, buf->form, fault))
		return false;
	/* A reply's IRO only repeats the request. */
	if (item->iro.count && !item->rp.present)
		buf->functions = item->iro;
	else if (!form_is_compact(buf->form) && functions_of(item->ero.lists).count)
		buf->functions = functions_of(item->ero.lists);
	if (form_is_compact(buf->form) && !buf->functions.count)
		return reject(fault, PCEP_E_UNACCEPTABLE,
			      "a path of form %s needs an IRO with its functions",
			      form_words[buf->form]);
	spec->plane = plane_of(item, spec, buf->form);
	/* A PCE's new chain drops while invalid: ordinary routing would bypass its functions. */
	spec->drop_upon_invalid |= !spec->chain && spec->id.origin != ORIGIN_CONFIG;
	spec->chain = buf;
	return true;
}
