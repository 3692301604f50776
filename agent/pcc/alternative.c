// SPDX-License-Identifier: GPL-2.0
#include "pcc/alternative.h"

#include "pcc/pcc.h"
#include "pcc/translate.h"

enum merit {
	MERIT_REFUSED,
	MERIT_DOWN,
	MERIT_WORKS,
};

static bool within_depth(const struct path_spec *spec, struct pcep_fault *fault)
{
	const struct constraints *c = spec->constraints;
	const enum pcep_code code = spec->plane == PLANE_MPLS ? PCEP_E_SR_DEPTH : PCEP_E_SRV6_DEPTH;

	for (uint8_t i = 0; c && i < c->nmetrics; i++) {
		if (c->metrics[i].type != METRIC_SID_DEPTH)
			continue;
		for (uint32_t n = 0; n < spec->nlists; n++)
			if ((float)spec->lists[n].count > c->metrics[i].value)
				return reject(fault, code, "the path is deeper than was asked for");
	}
	return true;
}

static bool has_all_functions(const struct path *path, const struct path_spec *spec,
			      struct pcep_fault *fault)
{
	struct functions left_out;

	if (!spec->chain)
		return true;
	left_out = spec_left_out(spec, &path->configured->chain->functions);
	return !left_out.count ||
	       reject(fault, PCEP_E_UNACCEPTABLE, "the path leaves out function %s",
		      functions_str(&left_out));
}

bool alternative_meets_request(const struct path *path, const struct path_spec *spec,
			       struct pcep_fault *fault)
{
	return within_depth(spec, fault) && has_all_functions(path, spec, fault);
}

static enum merit merit_of(struct pce *pce, const struct pcep_item *item, const struct lsp *lsp,
			   struct path_spec spec)
{
	struct model *m = pce->pcc->model;
	struct translation buf;
	struct pcep_fault fault;
	struct err why;

	if (!translate_item(pce, item, lsp, &spec, &buf, &fault) || !spec_check(m, &spec, &why))
		return MERIT_REFUSED;
	if (lsp && lsp->own && item->rp.present &&
	    !alternative_meets_request(lsp->path, &spec, &fault))
		return MERIT_REFUSED;
	if (!spec.nlists || spec.key.tail)
		return MERIT_DOWN;
	if (m->backend->list_works(m, &spec, 0, &why))
		return MERIT_WORKS;
	return error_refuses(&why, true) ? MERIT_REFUSED : MERIT_DOWN;
}

const struct pcep_item *alternative_choose(struct pce *pce, const struct pcep_item *item,
					   const struct lsp *lsp, const struct path_spec *base,
					   struct pcep_item *buf)
{
	enum merit best = MERIT_REFUSED;
	uint32_t chosen = 0;

	if (item->multipath || item->ero.count < 2)
		return item;
	*buf = *item;
	buf->ero.count = 1;
	for (uint32_t i = 0; i < item->ero.count && best != MERIT_WORKS; i++) {
		enum merit merit;

		buf->ero.lists[0] = item->ero.lists[i];
		merit = merit_of(pce, buf, lsp, *base);
		if (merit > best) {
			best = merit;
			chosen = i;
		}
	}
	buf->ero.lists[0] = item->ero.lists[chosen];
	return buf;
}
