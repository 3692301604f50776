/* SPDX-License-Identifier: GPL-2.0 */
/* The OPEN object: timers and capabilities. */
#ifndef PCEP_OPEN_H
#define PCEP_OPEN_H

#include "pcep/wire.h"

#define PCEP_MAX_LISTED 16

/* The SR-MPLS capability (RFC 8664 section 4.1.2). */
struct pcep_sr_cap {
	bool present;
	bool top_level; /* the early form of Appendix A; we send it beside the sub-TLV */
	bool nai;
	bool unlimited;
	bool psid;
	uint8_t msd;
};

/* The SRv6 capability (RFC 9603 section 4.1.1). */
struct pcep_srv6_cap {
	bool present;
	bool nai;
	bool psid;
	uint8_t nmsds;
	struct {
		uint8_t type;
		uint8_t value;
	} msds[PCEP_MAX_LISTED];
};

/* The early SRv6 capability (draft-negi-pce-segment-routing-ipv6-00 section 3.3.1.1). */
struct pcep_early_srv6_cap {
	bool present;
	bool unlimited;
	uint8_t max_sl;
};

/* The ingress protection capability (draft-chen-pce-sr-ingress-protection-01 section 5.1). */
struct pcep_protection_cap {
	bool present;
	bool detects; /* the D flag, which a PCC sends */
	bool active; /* the A flag, which a PCE sends */
};

/* The service function chaining capability (draft-xu-pce-sr-sfc-05 section 4.1.1). */
struct pcep_sfc_cap {
	bool present;
	uint8_t msd;
};

struct pcep_open {
	uint8_t keepalive;
	uint8_t dead_timer;
	uint8_t session_id;
	bool stateful;
	uint32_t stateful_flags;
	bool lists_psts; /* if false, the setup types follow from the top-level TLVs */
	uint8_t npsts;
	uint8_t psts[PCEP_MAX_LISTED];
	struct pcep_sr_cap sr;
	struct pcep_srv6_cap srv6;
	struct pcep_early_srv6_cap early_srv6;
	struct pcep_protection_cap protection;
	struct pcep_sfc_cap sfc;
	uint8_t nassoc_types;
	uint16_t assoc_types[PCEP_MAX_LISTED];
	bool srpolicy;
	uint32_t srpolicy_flags;
	uint16_t multipaths; /* 0 without the capability */
	bool weights;
};

bool pcep_open_has_pst(const struct pcep_open *open, uint8_t pst);
void pcep_open_add_pst(struct pcep_open *open, uint8_t pst);
/* Adds to @open the setup types of the draft extensions that it advertises. */
void pcep_open_add_draft_psts(struct pcep_open *open, const struct codepoints *cp);
bool pcep_open_has_assoc(const struct pcep_open *open, uint16_t type);

bool pcep_read_open_object(const struct pcep_object *obj, const struct codepoints *cp,
			   struct pcep_open *open, struct pcep_fault *fault);
bool pcep_read_open(struct rd body, const struct codepoints *cp, struct pcep_open *open,
		    struct pcep_fault *fault);
void pcep_put_open_object(struct wr *wr, const struct codepoints *cp, const struct pcep_open *open);
void pcep_put_open(struct wr *wr, const struct codepoints *cp, const struct pcep_open *open);

#endif
