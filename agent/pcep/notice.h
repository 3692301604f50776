/* SPDX-License-Identifier: GPL-2.0 */
/* The messages that comment on a session or a request: PCErr, PCNtf and Close. */
#ifndef PCEP_NOTICE_H
#define PCEP_NOTICE_H

#include "pcep/item.h"
#include "pcep/open.h"

/* A Notification-type and Notification-value, packed like an error code. */
#define PCEP_N_PCC_CANCELS PCEP_CODE(1, 1)
#define PCEP_N_PCE_CANCELS PCEP_CODE(1, 2)

#define PCEP_MAX_NOTICE_IDS 64

/*
 * An error or notification, and the requests that it concerns; with none, it concerns the
 * session. If the message gives several codes, only the first is kept.
 */
struct pcep_notice {
	uint16_t code;
	bool by_rp; /* @ids are those of RP objects, not SRP objects */
	bool ids_last; /* for a peer that expects the error to be the first object */
	uint32_t nids;
	uint32_t ids[PCEP_MAX_NOTICE_IDS];
	uint32_t plsp_id; /* from an LSP object that follows the error, or 0 */
	bool has_open;
	struct pcep_open open;
	char text[NAME_STRLEN]; /* the sender's explanation, if it gave one */
};

/* Takes the next notice off the body of a PCErr or PCNtf. */
bool pcep_read_notice(struct rd *body, const struct codepoints *cp, struct pcep_notice *notice,
		      struct pcep_fault *fault);
void pcep_put_notice(struct wr *wr, enum pcep_type type, const struct codepoints *cp,
		     const struct pcep_notice *notice);

bool pcep_read_close(struct rd body, uint8_t *reason, struct pcep_fault *fault);
void pcep_put_close(struct wr *wr, enum pcep_close_reason reason);

const char *pcep_error_name(uint16_t code, const struct codepoints *cp);
const char *pcep_close_name(uint8_t reason);

#endif
