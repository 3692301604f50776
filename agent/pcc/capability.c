// SPDX-License-Identifier: GPL-2.0
#include "pcc/capability.h"

#include "lib/log.h"
#include "pcc/pcc.h"
#include "uapi/srh.h"

#define ODL_STATEFUL_FLAGS 0x3f
#define GOPCEP_MSD 5

static const struct quirks profiles[] = {
	[PROFILE_GENERIC] = { 0 },
	[PROFILE_STRICT] = { .strict = true },
	[PROFILE_POLA] = { .association = true,
			   .plain_ero = true,
			   .numbered_reports = true,
			   .error_first = true,
			   .no_requests = true,
			   .whole_messages = true },
	[PROFILE_ODL] = { 0 },
	[PROFILE_CISCO] = { .vendor = true, .cisco_binding = true },
	[PROFILE_GOPCEP] = { .named_labels = true, .paced = true },
};

static void offer_srv6(const struct pce *pce, struct pcep_open *open)
{
	const struct node *node = &pce->pcc->model->node;

	if (pce->config.early_srv6) {
		pcep_open_add_pst(open, node->codepoints.value[CP_EARLY_SRV6_PST]);
		open->early_srv6 =
			(struct pcep_early_srv6_cap){ .present = true, .max_sl = node->msd };
		return;
	}
	pcep_open_add_pst(open, PCEP_PST_SRV6);
	/* An even number of pairs: Pola 1.3.0 closes the connection on an odd one. */
	open->srv6 = (struct pcep_srv6_cap){
		.present = true,
		.nai = true,
		.psid = pce->config.extensions,
		.nmsds = 4,
		.msds = { { PCEP_MSD_SEGMENTS_LEFT, SRH_MAX_ENTRIES },
			  { PCEP_MSD_END_POP, 0 },
			  { PCEP_MSD_H_ENCAPS, node->msd },
			  { PCEP_MSD_END_D, SRH_MAX_ENTRIES } },
	};
}

static void offer_drafts(const struct node *node, struct pcep_open *open)
{
	if (open->npsts && node->backup_mode != BACKUP_OFF) {
		open->protection.present = true;
		open->protection.detects = node->backup_mode == BACKUP_DETECT;
	}
	open->sfc = (struct pcep_sfc_cap){ open->npsts, node->msd };
	pcep_open_add_draft_psts(open, &node->codepoints);
}

/* Fills @open with our capabilities, and keeps its timers and session ID. */
void capability_offer(struct pce *pce, struct pcep_open *open)
{
	struct model *m = pce->pcc->model;

	*open = (struct pcep_open){
		.keepalive = open->keepalive,
		.dead_timer = open->dead_timer,
		.session_id = open->session_id,
		.stateful = true,
		.stateful_flags =
			PCEP_CAP_UPDATE | PCEP_CAP_INITIATE | PCEP_CAP_RESYNC | PCEP_CAP_COLOR,
		.nassoc_types = 2,
		.assoc_types = { PCEP_ASSOC_SR_POLICY, PCEP_ASSOC_BIDIRECTIONAL },
		.srpolicy = true,
		.srpolicy_flags = PCEP_SRPOLICY_PRIORITY | PCEP_SRPOLICY_ENLP |
				  PCEP_SRPOLICY_INVALIDATION | PCEP_SRPOLICY_STATELESS,
		.multipaths = MAX_PATH_LISTS,
		.weights = true,
	};
	if (model_offers(m, PLANE_MPLS)) {
		pcep_open_add_pst(open, PCEP_PST_SR);
		open->sr = (struct pcep_sr_cap){
			.present = true,
			.top_level = pce->config.profile != PROFILE_STRICT,
			.nai = true,
			.psid = pce->config.extensions,
			.msd = m->node.msd,
		};
	}
	if (model_offers(m, PLANE_SRV6))
		offer_srv6(pce, open);
	if (pce->config.extensions)
		offer_drafts(&m->node, open);
	open->lists_psts = open->npsts;
}

static bool advertises(const struct pcep_open *open, enum plane plane, bool early_srv6)
{
	if (plane == PLANE_MPLS)
		return open->sr.present;
	return early_srv6 ? open->early_srv6.present : open->srv6.present;
}

bool pce_speaks(const struct pce *pce, enum plane plane)
{
	return advertises(&pce->session.local, plane, pce->config.early_srv6) &&
	       advertises(&pce->session.peer, plane, pce->config.early_srv6);
}

uint8_t pce_setup_type(const struct pce *pce, enum plane plane)
{
	if (plane == PLANE_MPLS)
		return PCEP_PST_SR;
	return pce->config.early_srv6 ? pce->codepoints.value[CP_EARLY_SRV6_PST] : PCEP_PST_SRV6;
}

bool pce_takes_chains(const struct pce *pce)
{
	return pce->session.local.sfc.present && pce->session.peer.sfc.present &&
	       pce->profile != PROFILE_POLA;
}

bool pce_knows(const struct pce *pce, const struct path_spec *spec)
{
	return spec->chain ? pce_takes_chains(pce) : pce_speaks(pce, spec->plane);
}

uint8_t pce_path_setup_type(const struct pce *pce, const struct path_spec *spec)
{
	if (spec->chain)
		return pce->codepoints.value[CP_SFP_PST + spec->chain->form];
	return pce_setup_type(pce, spec->plane);
}

bool pce_takes_psid(const struct pce *pce, enum plane plane)
{
	if (!pce->config.extensions)
		return false;
	return plane == PLANE_MPLS ? pce->session.peer.sr.psid : pce->session.peer.srv6.psid;
}

/* Pola echoes our own Open, so it does not support everything that it advertises. */
bool pce_takes_protection(const struct pce *pce)
{
	return pce->session.local.protection.present && pce->session.peer.protection.present &&
	       pce->profile != PROFILE_POLA;
}

bool pce_takes_pairs(const struct pce *pce)
{
	return pcep_open_has_assoc(&pce->session.peer, PCEP_ASSOC_BIDIRECTIONAL) &&
	       pce->profile != PROFILE_POLA;
}

/* OpenDaylight lists the type without the capability, and takes an association for an error. */
bool pce_takes_association(const struct pce *pce)
{
	const struct pcep_open *peer = &pce->session.peer;

	return pce->quirks.association ||
	       (peer->srpolicy && pcep_open_has_assoc(peer, PCEP_ASSOC_SR_POLICY));
}

bool pce_has_policy_flag(const struct pce *pce, enum pcep_srpolicy_flag flag)
{
	return pce->session.peer.srpolicy_flags & flag;
}

/* A PCE has no MSD of its own to give, so one that equals ours is an echo. */
static bool echoes(const struct pcep_open *local, const struct pcep_open *peer)
{
	if (local->srv6.present)
		return !memcmp(local->srv6.msds, peer->srv6.msds, sizeof(local->srv6.msds));
	if (peer->sr.msd != local->sr.msd || peer->sr.unlimited)
		return false;
	return local->sr.psid ? peer->sr.psid :
				peer->sr.nai && peer->multipaths == local->multipaths;
}

static enum profile guess_profile(const struct pcep_open *local, const struct pcep_open *peer)
{
	if (echoes(local, peer))
		return PROFILE_POLA;
	if ((peer->stateful_flags & ODL_STATEFUL_FLAGS) == ODL_STATEFUL_FLAGS)
		return PROFILE_ODL;
	if (!peer->sr.top_level || !peer->sr.msd)
		return PROFILE_GENERIC;
	return peer->sr.msd == GOPCEP_MSD ? PROFILE_GOPCEP : PROFILE_CISCO;
}

static void apply_habits(struct pce *pce)
{
	if (pce->quirks.strict)
		return;
	pce->quirks.association |= pce->habits.association;
	pce->quirks.vendor |= pce->habits.vendor;
	if (pce->habits.cisco_binding || pce->habits.standard_binding)
		pce->quirks.cisco_binding = !pce->habits.standard_binding;
	pce->session.dialect.sr_type_5 = pce->habits.sr_type_5;
}

void capability_learn(struct pce *pce, const struct pcep_item *item)
{
	pce->habits.association |= item->association.type == PCEP_ASSOC_SR_POLICY;
	pce->habits.vendor |= item->vendor.color.present && !item->association.type;
	pce->habits.cisco_binding |= item->lsp.binding.cisco;
	pce->habits.standard_binding |= item->lsp.binding.plane && !item->lsp.binding.cisco;
	pce->habits.sr_type_5 |= item->form == PCEP_ROUTE_TYPE_5;
	apply_habits(pce);
}

static void log_mismatch(const struct pce *pce, enum plane plane)
{
	const bool ours = advertises(&pce->session.local, plane, pce->config.early_srv6);

	if (ours != advertises(&pce->session.peer, plane, pce->config.early_srv6))
		log_info("pce %s: %s is not in use: %s does not offer it", pce->config.name,
			 plane_name(plane), ours ? "the PCE" : "this node");
}

static const char *offered_planes(const struct pce *pce)
{
	const bool mpls = pce->session.local.sr.present;

	if (advertises(&pce->session.local, PLANE_SRV6, pce->config.early_srv6))
		return mpls ? "srv6 and mpls" : "srv6";
	return mpls ? "mpls" : "none";
}

/* RFC 8408 section 5, RFC 8664 section 5.1, RFC 9603 section 5.1 */
bool capability_check(struct pcep_session *s, struct pcep_fault *fault)
{
	const struct pcep_open *peer = &s->peer;
	struct pce *pce = pce_of(s);

	if (pcep_open_has_pst(peer, PCEP_PST_SR) && !peer->sr.present)
		return reject(fault, PCEP_E_NO_SR_CAP,
			      "the PCE lists SR-MPLS without its capability sub-TLV");
	if (pcep_open_has_pst(peer, PCEP_PST_SRV6) && !peer->srv6.present &&
	    !(pce->config.early_srv6 && peer->early_srv6.present))
		return reject(fault, PCEP_E_NO_SRV6_CAP,
			      "the PCE lists SRv6 without its capability sub-TLV");
	if (!pce_speaks(pce, PLANE_SRV6) && !pce_speaks(pce, PLANE_MPLS) &&
	    !(s->local.sfc.present && peer->sfc.present))
		return reject(fault, PCEP_E_MISMATCHED_PST,
			      "no path setup type in common: this node offers %s",
			      offered_planes(pce));
	log_mismatch(pce, PLANE_SRV6);
	log_mismatch(pce, PLANE_MPLS);

	pce->profile = pce->config.profile ?: guess_profile(&s->local, peer);
	pce->quirks = profiles[pce->profile];
	s->whole_messages = pce->quirks.whole_messages;
	s->dialect = (struct pcep_dialect){
		.cp = s->dialect.cp,
		.early_srv6 = pce->config.early_srv6,
		.odl_srv6 = pce->profile == PROFILE_ODL,
	};
	apply_habits(pce);
	return true;
}
