// SPDX-License-Identifier: GPL-2.0
#include "sr/codepoint.h"

#include <string.h>

#include "lib/text.h"
#include "uapi/srh.h"

/* The ranges keep clear of the assigned values that the codec acts on. */
const struct codepoint_info codepoint_table[CP_MAX] = {
	[CP_SRH_P_FLAG] = { "srh-p-flag", "P-flag in the SRH", SRH_FLAG_P_DEFAULT, 0x01, 0x80,
			    true },
	[CP_PSID_CAP_SRV6] = { "psid-capability-srv6", "Path Segment flag in sub-TLV 27", 0x0020,
			       0x0004, 0x8000, true },
	[CP_PSID_CAP_MPLS] = { "psid-capability-mpls", "Path Segment flag in sub-TLV 26", 0x08,
			       0x04, 0x80, true },
	[CP_PSID_TLV] = { "psid-tlv", "PATH-SEGMENT TLV", 65520, 72, 65535, false },
	[CP_PSID_ERROR] = { "psid-error", "Path Segment error type", 252, 33, 255, false },
	[CP_EARLY_SRV6_TLV] = { "early-srv6-tlv", "capability TLV of the early SRv6 draft", 65524,
				72, 65535, false },
	[CP_EARLY_SRV6_SID_TYPE] = { "early-srv6-sid-type", "SID type of the early SRv6 draft", 15,
				     7, 15, false },
	[CP_EARLY_SRV6_PST] = { "early-srv6-setup-type", "setup type of the early SRv6 draft", 3, 2,
				255, false },
	[CP_BACKUP_PST] = { "backup-setup-type", "setup type of a backup path", 250, 5, 255 },
	[CP_PROTECTION_CAP] = { "protection-capability", "ingress protection capability sub-TLV",
				65521, 72, 65535 },
	[CP_PROTECTION_TLV] = { "protection-tlv", "ingress protection TLV", 65522, 72, 65535 },
	[CP_TRAFFIC] = { "protection-traffic", "traffic description sub-TLV", 1, 1, 65535 },
	[CP_PRIMARY_IPV4] = { "protection-primary-ipv4", "primary ingress sub-TLV for IPv4", 2, 1,
			      65535 },
	[CP_PRIMARY_IPV6] = { "protection-primary-ipv6", "primary ingress sub-TLV for IPv6", 3, 1,
			      65535 },
	[CP_SERVICE_LABEL] = { "protection-service-label", "service label sub-TLV", 4, 1, 65535 },
	[CP_SERVICE_ID] = { "protection-service-id", "service ID sub-TLV", 5, 1, 65535 },
	[CP_FEC_IPV4] = { "protection-fec-ipv4", "IPv4 FEC sub-TLV", 6, 1, 65535 },
	[CP_FEC_IPV6] = { "protection-fec-ipv6", "IPv6 FEC sub-TLV", 7, 1, 65535 },
	[CP_IFACE_INDEX] = { "protection-interface-index", "interface index sub-TLV", 8, 1, 65535 },
	[CP_IFACE_IPV4] = { "protection-interface-ipv4", "interface IPv4 address sub-TLV", 9, 1,
			    65535 },
	[CP_IFACE_IPV6] = { "protection-interface-ipv6", "interface IPv6 address sub-TLV", 10, 1,
			    65535 },
	[CP_SFC_CAP] = { "sfc-capability", "SR-SFC-PCE-CAPABILITY TLV", 65523, 72, 65535 },
	[CP_SFP_PST] = { "sfc-setup-type-sfp", "setup type of an SFP", 251, 2, 255 },
	[CP_COMPACT_PST] = { "sfc-setup-type-compact", "setup type of a compact SFP", 252, 2, 255 },
	[CP_SR_SFP_PST] = { "sfc-setup-type-sr", "setup type of an SR-specific SFP", 253, 2, 255 },
	[CP_COMPACT_SR_PST] = { "sfc-setup-type-compact-sr",
				"setup type of a compact SR-specific SFP", 254, 2, 255 },
	[CP_SFC_SUBOBJECT] = { "sfc-subobject", "SR-SFC-ERO subobject", 120, 5, 127 },
	[CP_FUNCTION_SUBOBJECT] = { "sfc-function-subobject",
				    "Service Function ID subobject in an IRO", 121, 5, 127 },
};

void codepoints_init(struct codepoints *cp)
{
	for (size_t i = 0; i < CP_MAX; i++)
		cp->value[i] = codepoint_table[i].preset;
}

bool codepoint_find(const char *name, enum codepoint *id, struct err *err)
{
	for (*id = 0; *id < CP_MAX; (*id)++)
		if (!strcmp(codepoint_table[*id].name, name))
			return true;
	return invalid(err, "unknown code point \"%s\"; \"codepoint show\" lists them",
		       printable(name));
}

bool codepoint_set(struct codepoints *cp, enum codepoint id, uint32_t value, struct err *err)
{
	const struct codepoint_info *info = &codepoint_table[id];

	if (info->is_flag && (value < info->min || value > info->max || value & (value - 1)))
		return invalid(err, "\"%#x\" does not suit %s: give one bit from %#x to %#x", value,
			       info->name, info->min, info->max);
	if (value < info->min || value > info->max)
		return invalid(err, "\"%u\" does not suit %s: give a number from %u to %u", value,
			       info->name, info->min, info->max);
	cp->value[id] = value;
	return true;
}
