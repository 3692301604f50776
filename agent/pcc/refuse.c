// SPDX-License-Identifier: GPL-2.0
#include "pcc/refuse.h"

#include "lib/log.h"

static bool ends_session(enum pcep_code code)
{
	return code == PCEP_E_UPDATE_NOT_STATEFUL || code == PCEP_E_UNSUPPORTED_PST ||
	       code == PCEP_E_MISMATCHED_PST || code == PCEP_E_NO_SRPOLICY_CAP;
}

void refuse_note(struct pce *pce, const struct pcep_fault *fault)
{
	char text[ERR_MAX + 16];

	snprintf(text, sizeof(text), "%u/%u: %s", PCEP_CODE_TYPE(fault->code),
		 PCEP_CODE_VALUE(fault->code), fault->why);
	reason_set(&pce->last_error_sent, text);
	log_warn("pce %s: refused a request with error %s", pce->config.name, text);
}

void refuse_request(struct pce *pce, const struct pcep_item *item, const struct pcep_fault *fault)
{
	struct pcep_notice notice = {
		.code = fault->code,
		.by_rp = item->rp.present,
		.nids = item->rp.present || item->srp.present,
		.ids = { item->rp.present ? item->rp.id : item->srp.id },
		.ids_last = pce->quirks.error_first,
		.plsp_id = fault->code == PCEP_E_NOT_DELEGATED ? item->lsp.plsp_id : 0,
	};

	/* RFC 8281 section 5.3 lets this error carry a text, so pass on the kernel's message. */
	if (fault->code == PCEP_E_SIGNALING)
		snprintf(notice.text, sizeof(notice.text), "%s", fault->why);
	refuse_note(pce, fault);
	pcep_session_send_notice(&pce->session, PCEP_ERROR, &notice);
	if (ends_session(fault->code))
		pcep_session_close(&pce->session, PCEP_CLOSE_UNEXPLAINED, "%s", fault->why);
}
