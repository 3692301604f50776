/* SPDX-License-Identifier: GPL-2.0 */
/* The numbers that the drafts leave unassigned. Both ends of a session must agree on them. */
#ifndef SR_CODEPOINT_H
#define SR_CODEPOINT_H

#include "lib/err.h"

enum codepoint {
	CP_SRH_P_FLAG,
	CP_PSID_CAP_SRV6,
	CP_PSID_CAP_MPLS,
	CP_PSID_TLV,
	CP_PSID_ERROR,
	CP_EARLY_SRV6_TLV,
	CP_EARLY_SRV6_SID_TYPE,
	CP_EARLY_SRV6_PST,
	CP_BACKUP_PST,
	CP_PROTECTION_CAP,
	CP_PROTECTION_TLV,
	CP_TRAFFIC, /* this and the next four are sub-TLVs of the protection TLV */
	CP_PRIMARY_IPV4,
	CP_PRIMARY_IPV6,
	CP_SERVICE_LABEL,
	CP_SERVICE_ID,
	CP_FEC_IPV4, /* this and the next four are sub-TLVs of the traffic description */
	CP_FEC_IPV6,
	CP_IFACE_INDEX,
	CP_IFACE_IPV4,
	CP_IFACE_IPV6,
	CP_SFC_CAP,
	CP_SFP_PST, /* this and the next three are in the order of enum chain_form */
	CP_COMPACT_PST,
	CP_SR_SFP_PST,
	CP_COMPACT_SR_PST,
	CP_SFC_SUBOBJECT,
	CP_FUNCTION_SUBOBJECT,
	CP_MAX,
};

struct codepoints {
	uint16_t value[CP_MAX];
};

struct codepoint_info {
	const char *name;
	const char *meaning;
	uint16_t preset;
	uint16_t min;
	uint16_t max;
	bool is_flag;
};

extern const struct codepoint_info codepoint_table[CP_MAX];

void codepoints_init(struct codepoints *cp);
bool codepoint_find(const char *name, enum codepoint *id, struct err *err);
bool codepoint_set(struct codepoints *cp, enum codepoint id, uint32_t value, struct err *err);

#endif
