// SPDX-License-Identifier: GPL-2.0
#include "pcc/describe.h"

#include "pcc/capability.h"
#include "pcc/pcc.h"
#include "policy/allocate.h"
#include "policy/identify.h"
#include "policy/local.h"

#define MAX_REPORTED_FECS 1024 /* leaves room in the message for the longest routes */
#define LAST_SRP_ID 0xfffffffe

struct addr describe_source(const struct pce *pce, const struct lsp *lsp)
{
	const struct node *node = &pce->pcc->model->node;
	const struct addr *choices[] = { &lsp->headend, &node->source, &node->router_id,
					 &pce->session.local_addr };
	const uint32_t family = lsp->path->spec->key.endpoint.family;

	for (size_t i = 0; i < ARRAY_SIZE(choices); i++)
		if (choices[i]->family == family && !addr_is_zero(choices[i]))
			return *choices[i];
	return (struct addr){ .family = family };
}

/* RFC 8664 section 4.5: a bound on the depth may not exceed the MSD that we advertised. */
struct constraints describe_constraints(const struct pce *pce, const struct path_spec *spec)
{
	struct constraints c = spec->constraints ? *spec->constraints : (struct constraints){ 0 };
	const float msd = (float)pce->pcc->model->node.msd;

	for (uint8_t i = 0; i < c.nmetrics; i++)
		if (c.metrics[i].type == METRIC_SID_DEPTH)
			c.metrics[i].value = MIN(c.metrics[i].value, msd);
	return c;
}

static struct addr association_source(const struct pce *pce, const struct lsp *lsp)
{
	const struct addr source = describe_source(pce, lsp);

	if (lsp->has_association)
		return lsp->headend;
	return addr_is_zero(&source) ? pce->session.local_addr : source;
}

void describe_policy(const struct pce *pce, const struct lsp *lsp, struct pcep_item *item)
{
	const struct path_spec *spec = lsp->path->spec;

	if (!spec->key.color || (spec->key.tail && !lsp->has_association))
		return;
	if (pce->quirks.vendor)
		item->vendor = (struct pcep_vendor){ PCEP_SOME(spec->key.color),
						     PCEP_SOME(spec->preference) };
	if (pce_takes_association(pce))
		item->association = (struct pcep_association){
			.type = PCEP_ASSOC_SR_POLICY,
			.source = association_source(pce, lsp),
			.color = spec->key.color,
			.endpoint = spec->key.endpoint,
			.id = spec->id,
			.preference = PCEP_SOME(spec->preference),
			.policy_name = spec->policy_name,
			.path_name = spec->alias,
		};
	else if (pce_has_flag(pce, PCEP_CAP_COLOR))
		item->lsp.color = PCEP_SOME(spec->key.color);
}

/* Whether @pce would misread the NAI of @seg. */
static bool misreads_nai(const struct pce *pce, enum plane plane, const struct segment *seg)
{
	if (plane == PLANE_SRV6)
		return pce->session.dialect.odl_srv6 && seg->has_structure;
	return pce->quirks.plain_ero && nai_is_adjacency(seg->nai.type);
}

/* Returns a copy of @list, in @buf, that @pce can read. It is empty if no such copy exists. */
static struct seglist adapt_list(const struct pce *pce, struct seglist list, struct segment *buf)
{
	if (!pce_takes_psid(pce, list.plane))
		list.psid.kind = SID_NONE;
	for (uint32_t i = 0; i < list.count; i++) {
		buf[i] = list.segs[i];
		if (misreads_nai(pce, list.plane, &buf[i]))
			buf[i].nai.type = NAI_NONE;
		if (!buf[i].sid.kind && (!buf[i].nai.type || pce->quirks.plain_ero))
			list.count = 0;
	}
	if (pce->quirks.named_labels && list.plane == PLANE_MPLS)
		identify_labels(pce->pcc->model, buf, list.count);
	list.segs = buf;
	return list;
}

static void add_route(const struct pce *pce, const struct path *path, uint32_t i, struct report *r)
{
	struct pcep_item *item = &r->item;
	struct seglist intended, actual;

	item->path_oper[item->ero.count] = path->lists[i].valid ? item->lsp.oper : PCEP_OPER_DOWN;
	if (pce->quirks.plain_ero || pce->quirks.named_labels)
		intended = path_actual_list(path, i, r->ero[i]);
	else
		intended = path->spec->lists[i];
	item->ero.lists[item->ero.count++] = adapt_list(pce, intended, r->ero[i]);
	if (!path->lists[i].valid || !pce_speaks(pce, path->spec->plane))
		return;
	actual = adapt_list(pce, path_actual_list(path, i, r->rro[i]), r->rro[i]);
	/* A first SID that is still an index was popped here, and has no label to record. */
	if (actual.count && actual.segs[0].sid.kind == SID_INDEX) {
		actual.segs++;
		actual.count--;
	}
	item->rro.lists[item->rro.count++] = actual;
}

static void describe_routes(const struct pce *pce, const struct path *path, struct report *r)
{
	const uint32_t nlists = path->spec->nlists;
	struct pcep_item *item = &r->item;

	item->multipath = nlists > 1 && pce->session.peer.multipaths && !pce->quirks.plain_ero;
	for_each_list(path, i)
		if (item->multipath || i == path_main_list(path))
			add_route(pce, path, i, r);
	if (!item->multipath)
		item->lsp.psid.sid = item->ero.lists[0].psid;
	item->ero.count = MAX(item->ero.count, 1);
}

/*
 * Reports a tail's own Path Segment, or a head-end's request that the PCE allocate one
 * (draft-ietf-pce-sr-path-segment-03 section 5.1.1).
 */
static void describe_psid(const struct pce *pce, const struct lsp *lsp, struct pcep_lsp *out)
{
	const struct path *path = lsp->path;

	if (!pce->config.extensions)
		return;
	if (path->psid && (pce == lsp_creator(lsp) || pce_takes_psid(pce, path->spec->plane))) {
		out->psid.sid = path->psid->spec.sid;
		out->psid.local = sid_is_local(&pce->pcc->model->node, &out->psid.sid);
	} else if (!path->spec->key.tail && path->spec->psid_mode == SID_AUTO &&
		   pce == lsp->owner.pce && pce_takes_psid(pce, path->spec->plane)) {
		out->flags |= PCEP_LSP_PCE_ALLOCATION;
		if (!out->psid.sid.kind)
			out->psid.sid = sid_zero(path->spec->plane);
	}
}

static void describe_state(const struct path *path, struct pcep_lsp *out)
{
	/* RFC 9862 section 5.2.3: a path that drops its policy's traffic counts as up. */
	static const enum pcep_oper opers[] = {
		[PATH_DOWN] = PCEP_OPER_DOWN,	  [PATH_DROPPING] = PCEP_OPER_UP,
		[PATH_UP] = PCEP_OPER_UP,	  [PATH_STANDBY] = PCEP_OPER_UP,
		[PATH_ACTIVE] = PCEP_OPER_ACTIVE,
	};

	out->oper = opers[path->state];
	out->dropping = path->state == PATH_DROPPING;
	if (out->dropping && !out->drop_upon_invalid.present)
		out->oper = PCEP_OPER_DOWN;
	if (out->oper != PCEP_OPER_DOWN || !path->spec->nlists)
		return;
	if (path->lists[0].fault == ERR_UNVERIFIED)
		out->error = PCEP_SOME(PCEP_LSP_ERROR_VERIFICATION);
	else if (path->lists[0].fault == ERR_KERNEL)
		out->error = PCEP_SOME(PCEP_LSP_ERROR_INTERNAL);
	else
		out->error = PCEP_SOME(PCEP_LSP_ERROR_UNKNOWN);
}

static void describe_lsp(const struct pce *pce, const struct lsp *lsp, struct pcep_lsp *out)
{
	const struct path_spec *spec = lsp->path->spec;
	const bool cisco = pce->quirks.cisco_binding && spec->plane == PLANE_MPLS;
	const struct sid bsid = lsp_bsid(lsp);

	*out = (struct pcep_lsp){
		.present = true,
		.plsp_id = lsp->plsp_id,
		.flags = PCEP_LSP_ADMIN | (lsp->owner.pce == pce ? PCEP_LSP_DELEGATE : 0) |
			 (pce->syncing ? PCEP_LSP_SYNC : 0) |
			 (lsp->path->configured ? 0 : PCEP_LSP_CREATE),
		.name = spec->name,
		.ids = { describe_source(pce, lsp), spec->key.endpoint },
		.lsp_id = 1,
		.binding = { sid_plane(&bsid), bsid, cisco },
	};
	if (lsp->withdrawal_owed & pce->bit && !cisco &&
	    !sid_equal(&lsp->binding->withdrawn, &bsid))
		out->unbinding = (struct pcep_binding){ sid_plane(&lsp->binding->withdrawn),
							lsp->binding->withdrawn };
	if (spec->priority != DEFAULT_PRIORITY && pce_has_policy_flag(pce, PCEP_SRPOLICY_PRIORITY))
		out->priority = PCEP_SOME(spec->priority);
	if (spec->enlp && pce_has_policy_flag(pce, PCEP_SRPOLICY_ENLP))
		out->enlp = PCEP_SOME(spec->enlp);
	if (spec->drop_upon_invalid && pce_has_policy_flag(pce, PCEP_SRPOLICY_INVALIDATION))
		out->drop_upon_invalid = PCEP_SOME(true);
	describe_state(lsp->path, out);
}

/*
 * The traffic description is left out if it cannot be sent whole: if it has too many FECs, or
 * gives an interface by name, which means nothing to a PCE.
 */
static void describe_protection(const struct pce *pce, const struct lsp *lsp, struct report *r)
{
	const struct protection *p = lsp->path->spec->protection;
	bool whole;

	if (lsp->has_backup_pst && pce_takes_protection(pce))
		r->item.pst.value = pce->codepoints.value[CP_BACKUP_PST];
	if (!p || !pce_takes_protection(pce))
		return;
	whole = p->nfecs <= MAX_REPORTED_FECS;
	for (uint32_t i = 0; i < p->nifaces; i++)
		whole &= !p->ifaces[i].name[0];
	r->protection = *p;
	if (!whole)
		r->protection.nfecs = r->protection.nifaces = 0;
	r->item.protection = &r->protection;
}

void describe_report(const struct pce *pce, const struct lsp *lsp, uint32_t srp_id,
		     struct report *r)
{
	const struct path_spec *spec = lsp->path->spec;
	const struct pair_spec *pair = spec->pair;
	struct pcep_item *item = &r->item;

	/* To Pola a report with SRP-ID 0 is a request to compute the path. */
	if (!srp_id && !pce->syncing && pce->quirks.numbered_reports)
		srp_id = pce->last_srp_id ?: LAST_SRP_ID;
	/* RFC 8408 section 3: the SRP object is there to carry the setup type, even unasked. */
	*item = (struct pcep_item){
		.srp = { .present = true, .id = srp_id },
		.pst = PCEP_SOME(pce_path_setup_type(pce, spec)),
	};
	if (spec->chain) {
		item->form = PCEP_ROUTE_SFC;
		item->iro = spec->chain->functions;
	}
	describe_lsp(pce, lsp, &item->lsp);
	describe_policy(pce, lsp, item);
	describe_protection(pce, lsp, r);
	describe_routes(pce, lsp->path, r);
	describe_psid(pce, lsp, &item->lsp);
	if (pce_takes_pairs(pce) && pair)
		item->pair = (struct pcep_pair){ pair->id, false, pair->reverse, pair->co_routed,
						 pair->source };
	item->constraints = describe_constraints(pce, spec);
}
