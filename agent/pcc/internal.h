/* SPDX-License-Identifier: GPL-2.0 */
/* What the PCC's files share. */
#ifndef PCC_INTERNAL_H
#define PCC_INTERNAL_H

#include "lib/idpool.h"
#include "pcc/pcc.h"
#include "policy/path.h"

#define LSP_PAGE 1024

/* What only a path that we originate has. */
struct origination {
	const struct path_spec *configured; /* as last seen, to tell an operator's edit */
	bool asked; /* since that edit */
	struct computation *computation;
	uint64_t retry_ms;
	struct functions *failed; /* for which the PCE last found no place */
};

/* What only a path that has had a binding SID has. */
struct reported_binding {
	struct sid sid;
	struct sid withdrawn;
};

/* A path as the PCEs know it. Each mask has a bit for each PCE. */
struct lsp {
	struct path *path;
	uint64_t name_digest;
	struct pce *delegate;
	struct pce *creator; /* of a PCE-initiated path, or the PCE that adopted it */
	struct origination *own;
	struct reported_binding *binding;
	uint64_t lost_ms;
	uint64_t expires_ms; /* when the state time-out runs out, or 0 */
	uint32_t plsp_id;
	uint32_t saved_digest;
	struct addr headend; /* as its creator named it */
	bool has_association; /* its identifier is the PCE's, not one that we made up */
	bool has_backup_pst; /* the PCE set it up under the setup type of backup paths */
	bool updated; /* by its delegate, since it was delegated in this session */
	bool unsaved;
	bool in_review;
	uint8_t owed;
	uint8_t withdrawal_owed;
	uint8_t known; /* reported in the current session */
	uint8_t declined; /* returned the delegation in the current session */
	uint8_t lost_by; /* the PCE whose state time-out runs */
};

struct pcc {
	struct model *model;
	struct event_base *base;
	struct pcc_observer observer;
	struct listener listener;
	struct pce *pces[MAX_PCES];
	struct lsp **lsps[PCEP_MAX_PLSP_ID / LSP_PAGE + 1]; /* by PLSP-ID; pages come as needed */
	struct idpool plsp_ids;
	uint32_t next_discriminator;

	struct computation *computations;
	uint32_t next_request_id;

	struct evbuffer *to_review; /* PLSP-IDs */
	struct event *review_now;
	struct event *review_timer;
	uint64_t review_at_ms;

	struct store *store; /* optional */
	struct saver saver;
	struct evbuffer *unsaved; /* PLSP-IDs */
};

static inline struct pce *pce_of(struct pcep_session *s)
{
	return container_of(s, struct pce, session);
}

static inline bool pce_has_flag(const struct pce *pce, enum pcep_stateful_flag flag)
{
	return pce->session.peer.stateful_flags & flag;
}

/* lsp.c */
struct lsp *lsp_find(const struct pcc *pcc, uint32_t plsp_id);
/* The first after @*plsp_id, which is moved on to it. */
struct lsp *lsp_next(const struct pcc *pcc, uint32_t *plsp_id);
/* The body may delete. */
#define for_each_lsp(pcc, lsp) for (uint32_t at = 0; ((lsp) = lsp_next(pcc, &at));)
struct sid lsp_bsid(const struct lsp *lsp);
/* With @plsp_id if that is free. */
struct lsp *lsp_new(struct pcc *pcc, struct path *path, uint32_t plsp_id);
void lsp_follow(struct pcc *pcc, struct path *path);
void lsp_set_creator(struct lsp *lsp, struct pce *pce);

/* saved.c */
void saved_note(struct pcc *pcc, struct lsp *lsp);
void saved_forget(struct pcc *pcc, const struct lsp *lsp, bool renamed);

/* pce.c: tells the observer of its state */
void pce_announce(const struct pce *pce);

/* capability.c */
void capability_offer(struct pce *pce, struct pcep_open *open);
bool capability_check(struct pcep_session *s, struct pcep_fault *fault);
void capability_learn(struct pce *pce, const struct pcep_item *item);
bool pce_speaks(const struct pce *pce, enum plane plane);
uint8_t pce_setup_type(const struct pce *pce, enum plane plane);
/* The same two for a path, which may be a chain. */
bool pce_knows(const struct pce *pce, const struct path_spec *spec);
uint8_t spec_setup_type(const struct pce *pce, const struct path_spec *spec);
bool pce_takes_chains(const struct pce *pce);
bool pce_takes_psid(const struct pce *pce, enum plane plane);
bool pce_takes_protection(const struct pce *pce);
bool pce_takes_pairs(const struct pce *pce);
bool pce_takes_association(const struct pce *pce);
/* Whether both ends set @flag in their SR Policy capability. */
bool pce_has_policy_flag(const struct pce *pce, enum pcep_srpolicy_flag flag);

/* describe.c */
struct report {
	struct pcep_item item;
	struct protection protection;
	struct segment ero[MAX_PATH_LISTS][MAX_LIST_SEGMENTS];
	struct segment rro[MAX_PATH_LISTS][MAX_LIST_SEGMENTS];
};

struct addr lsp_source(const struct pce *pce, const struct lsp *lsp);
struct constraints constraints_of(const struct pce *pce, const struct path_spec *spec);
/* The policy's colour, in whichever forms @pce reads. */
void describe_policy(const struct pce *pce, const struct lsp *lsp, struct pcep_item *item);
void describe_report(const struct pce *pce, const struct lsp *lsp, uint32_t srp_id,
		     struct report *r);

/* report.c */
void report_owe(struct pcc *pcc, struct lsp *lsp);
void report_flush(struct pce *pce);
/* The answer to request @srp_id; @error is 0 or an enum pcep_lsp_error. */
void report_answer(struct pce *pce, struct lsp *lsp, uint32_t srp_id, uint32_t error);
void report_removal(struct pce *pce, struct lsp *lsp, uint32_t srp_id);
void report_unknown(struct pce *pce, uint32_t plsp_id, uint32_t srp_id);
void report_synchronise(struct pce *pce, uint32_t srp_id);
void report_forget(struct pce *pce);

/* request.c: PCInitiate and PCUpd */
void request_receive(struct pce *pce, enum pcep_type type, const struct pcep_item *item,
		     const struct pcep_fault *fault);
void request_refuse(struct pce *pce, const struct pcep_item *item, const struct pcep_fault *fault);

/* translate.c */
struct translation {
	struct seglist lists[MAX_PATH_LISTS];
	struct protection protection;
	struct chain chain;
	struct pair_spec pair;
};

/* Whether @item would make this node the egress of its path, not the head-end. */
bool item_is_tail(const struct pce *pce, const struct pcep_item *item);
bool item_has_backup_pst(const struct pce *pce, const struct pcep_item *item);
/* Puts what @item says into @spec, which then points into @item and @buf. */
bool translate_item(struct pce *pce, const struct pcep_item *item, const struct lsp *lsp,
		    struct path_spec *spec, struct translation *buf, struct pcep_fault *fault);
void translate_error(const struct pce *pce, enum plane plane, const struct err *err,
		     struct pcep_fault *fault);

/* chain.c */
bool item_is_chain(const struct pce *pce, const struct pcep_item *item,
		   const struct path_spec *spec);
/* Gives @spec its chain, in @buf, and its plane. */
bool translate_chain(const struct pce *pce, const struct pcep_item *item, struct path_spec *spec,
		     struct chain *buf, struct pcep_fault *fault);

/* delegation.c */
bool delegation_init(struct pcc *pcc);
void delegation_fini(struct pcc *pcc);
void delegation_review_soon(struct pcc *pcc, struct lsp *lsp);
void delegation_review_at(struct pcc *pcc, uint64_t when_ms);
void delegation_set(struct pcc *pcc, struct lsp *lsp, struct pce *pce);
void delegation_return(struct pce *pce, struct lsp *lsp);
void delegation_session_up(struct pce *pce);
void delegation_session_down(struct pce *pce);
/* Its state time-out may have changed. */
void delegation_retime(const struct pce *pce);
void delegation_restored(struct pcc *pcc);
void delegation_timed_out(struct pce *pce);
void delegation_forget(struct pce *pce);

/* compute.c: PCReq and PCRep */
bool pce_takes_requests(const struct pce *pce);
void compute_start(struct pce *pce, struct lsp *lsp);
/* Times the request out if it is due. */
void compute_review(struct pcc *pcc, struct lsp *lsp, uint64_t now_ms);
void compute_cancel(struct pcc *pcc, struct lsp *lsp);
void compute_reply(struct pce *pce, const struct pcep_item *item, const struct pcep_fault *fault);
void compute_notice(struct pce *pce, enum pcep_type type, const struct pcep_notice *notice);
void compute_session_down(struct pce *pce);

#endif
