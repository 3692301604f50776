// SPDX-License-Identifier: GPL-2.0
/* Putting a path into a request, in the forms that its client takes. */
#include "lab/lab.h"

struct color_choice cli_color_choice(const struct cli_command *cmd)
{
	return (struct color_choice){ cli_number(cmd, "color-in", COLOR_AUTO),
				      cli_get(cmd, "preference") };
}

static enum color_form best_color_form(const struct pcep_session *s)
{
	if (s->local.srpolicy && s->peer.srpolicy)
		return COLOR_IN_ASSOCIATION;
	return s->peer.stateful_flags & PCEP_CAP_COLOR ? COLOR_IN_TLV : COLOR_IN_VENDOR;
}

void lab_put_color(const struct lab_client *client, const struct path_spec *spec,
		   struct color_choice color, struct pcep_item *item)
{
	const enum color_form form =
		color.form == COLOR_AUTO ? best_color_form(&client->session) : color.form;

	if (!spec->key.color)
		return;
	if (form == COLOR_IN_ASSOCIATION)
		item->association = (struct pcep_association){
			.type = PCEP_ASSOC_SR_POLICY,
			.source = client->session.peer_addr,
			.color = spec->key.color,
			.endpoint = spec->key.endpoint,
			.id = spec->id,
			.preference = PCEP_SOME(spec->preference),
		};
	else if (form == COLOR_IN_TLV)
		item->lsp.color = PCEP_SOME(spec->key.color);
	/* The color TLV (67) cannot carry a preference, so that needs the vendor object too. */
	if (form == COLOR_IN_VENDOR || (form == COLOR_IN_TLV && color.with_preference))
		item->vendor = (struct pcep_vendor){ PCEP_SOME(spec->key.color),
						     PCEP_SOME(spec->preference) };
}

/* draft-chen-pce-sr-ingress-protection-01 section 5.1 */
static bool put_protection(const struct pcep_session *s, const struct protection *p,
			   struct pcep_item *item, struct err *err)
{
	if (!s->peer.protection.present || !s->local.protection.present)
		return invalid(err, "ingress protection was not advertised by both ends");
	if (!p->always_active && !s->peer.protection.detects)
		return invalid(err, "the client cannot detect a failure; give \"always-active\"");
	for (uint32_t i = 0; i < p->nifaces; i++)
		if (p->ifaces[i].name[0])
			return invalid(err, "PCEP cannot name \"%s\"; give its address or index=N",
				       p->ifaces[i].name);
	item->protection = p;
	if (p->primary.family && item->form != PCEP_ROUTE_SFC)
		item->pst.value = s->dialect.cp->value[CP_BACKUP_PST];
	return true;
}

static bool put_chain(const struct pcep_session *s, const struct chain *chain,
		      struct pcep_item *item, struct err *err)
{
	item->pst.value = s->dialect.cp->value[CP_SFP_PST + chain->form];
	item->form = PCEP_ROUTE_SFC;
	item->iro = chain->functions;
	if (!s->peer.sfc.present || !s->local.sfc.present)
		return invalid(err, "chains were not advertised by both ends");
	return true;
}

bool lab_put_lists(const struct lab_client *client, const struct path_spec *spec,
		   struct pcep_item *item, struct err *err)
{
	const struct pcep_session *s = &client->session;
	const bool mpls = spec->plane == PLANE_MPLS, early = s->dialect.early_srv6;

	if (mpls ? !s->peer.sr.present : !s->peer.srv6.present && !early)
		return invalid(err, "the client does not offer \"%s\"", plane_name(spec->plane));
	if (spec->nlists > MAX(s->peer.multipaths, 1))
		return invalid(err, "the client does not take %u segment lists", spec->nlists);
	if (mpls)
		item->pst = PCEP_SOME(PCEP_PST_SR);
	else if (early)
		item->pst = PCEP_SOME(s->dialect.cp->value[CP_EARLY_SRV6_PST]);
	else
		item->pst = PCEP_SOME(PCEP_PST_SRV6);
	if (spec->chain && !put_chain(s, spec->chain, item, err))
		return false;
	item->ero.count = MAX(spec->nlists, 1);
	item->multipath = spec->nlists > 1;
	for (uint32_t i = 0; i < spec->nlists; i++) {
		if (spec->lists[i].psid.kind && !(mpls ? s->peer.sr.psid : s->peer.srv6.psid))
			return invalid(err, "the client does not take a \"psid\"");
		item->ero.lists[i] = spec->lists[i];
	}
	if (spec->nlists == 1)
		item->lsp.psid.sid = spec->lists[0].psid;
	if (spec->protection)
		return put_protection(s, spec->protection, item, err);
	return true;
}
